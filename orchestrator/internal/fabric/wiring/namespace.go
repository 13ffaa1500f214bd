//go:build linux

// Package wiring makes network namespaces and joins them with veth pairs. Namespaces are made and
// entered only in re-executed processes, never in the owner.
package wiring

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"
)

// Namespace is a node's network namespace, which it keeps alive until this process ends.
type Namespace struct {
	file    netns.NsHandle
	netlink *netlink.Handle
	// ipv6 is set where /proc/sys is read-only, as in a container, and IPv6 could not be switched off.
	ipv6 bool
}

// New makes an empty namespace.
func New() (*Namespace, error) {
	n := new(Namespace)
	err := visit(func() (err error) {
		if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
			return fmt.Errorf("make a network namespace: %w", err)
		}
		if n.file, err = current(); err != nil {
			return err
		}
		return n.prepare()
	})
	return n, err
}

// Do calls f on a thread inside the namespace. A process that f starts stays there.
func (n *Namespace) Do(f func() error) error {
	return visit(func() error {
		if err := netns.Set(n.file); err != nil {
			return fmt.Errorf("enter a network namespace: %w", err)
		}
		return f()
	})
}

// visit lets f move its thread to another namespace, and brings the thread back.
func visit(f func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home, err := current()
	if err != nil {
		return err
	}
	defer home.Close()
	return errors.Join(f(), netns.Set(home))
}

// current avoids netns.Get, which goes by process id and so is wrong where /proc is that of an
// outer PID namespace.
func current() (netns.NsHandle, error) { return netns.GetFromPath("/proc/thread-self/ns/net") }

// prepare runs inside the namespace, before it has links.
func (n *Namespace) prepare() (err error) {
	err = os.WriteFile("/proc/sys/net/ipv6/conf/default/disable_ipv6", []byte("1"), 0)
	n.ipv6 = err != nil && !errors.Is(err, os.ErrNotExist)
	if n.netlink, err = netlink.NewHandle(unix.NETLINK_ROUTE); err != nil {
		return fmt.Errorf("open a netlink socket: %w", err)
	}
	if err := n.netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: 1}}); err != nil {
		return fmt.Errorf("bring the loopback interface up: %w", err)
	}
	return nil
}
