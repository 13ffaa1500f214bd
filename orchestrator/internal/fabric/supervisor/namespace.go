//go:build linux

package supervisor

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
)

// Namespace is a node's network namespace, which it keeps alive until this process ends.
type Namespace struct {
	file    netns.NsHandle
	netlink *netlink.Handle
	// ipv6 is set where /proc/sys is read-only, as in a container, and IPv6 could not be switched off.
	ipv6 bool
}

// newNamespace makes an empty namespace.
func newNamespace() (*Namespace, error) {
	n := new(Namespace)
	err := onLockedThread(func() (err error) {
		if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
			return fmt.Errorf("make a network namespace: %w", err)
		}
		if n.file, err = currentNamespace(); err != nil {
			return err
		}
		return n.prepare()
	})
	return n, err
}

// do calls f on a thread inside the namespace. A process that f starts stays there.
func (n *Namespace) do(f func() error) error {
	return onLockedThread(func() error {
		if err := netns.Set(n.file); err != nil {
			return fmt.Errorf("enter a network namespace: %w", err)
		}
		return f()
	})
}

// onLockedThread calls f, which may move its thread to another namespace, and then moves the thread back.
func onLockedThread(f func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	home, err := currentNamespace()
	if err != nil {
		return err
	}
	defer home.Close()
	return errors.Join(f(), netns.Set(home))
}

// currentNamespace avoids netns.Get, which goes by process id and so is wrong where /proc is that of an
// outer PID namespace.
func currentNamespace() (netns.NsHandle, error) { return netns.GetFromPath("/proc/thread-self/ns/net") }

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

// errEnded says that a container's process has exited.
var errEnded = errors.New("its container has ended")

// Container is a node that an engine runs.
type Container struct {
	ID string
	// PID is the id of its process, as the engine sees it.
	PID int
}

// Visible says whether PID is the container's process here too. It is not in another PID
// namespace, nor once the container has ended and the id may be that of any process.
func (c Container) Visible() bool {
	groups, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cgroup", c.PID))
	return c.ID != "" && strings.Contains(string(groups), c.ID)
}

// OpenNamespace opens the namespace of a container.
func OpenNamespace(c Container) (*Namespace, error) {
	file, err := netns.GetFromPid(c.PID)
	if !c.Visible() {
		if err == nil {
			file.Close()
		}
		return nil, errEnded
	} else if err != nil {
		return nil, fmt.Errorf("open the network namespace of process %d: %w", c.PID, err)
	}
	if host, err := netns.GetFromPid(1); err == nil {
		defer host.Close()
		if host.Equal(file) {
			file.Close()
			return nil, errors.New("the engine has left its container in the host's network namespace")
		}
	}
	n := &Namespace{file: file}
	return n, n.do(n.prepare)
}

const (
	mtu = 9000
	// addrGenNone is IN6_ADDR_GEN_MODE_NONE: no link-local address, and so no IPv6 traffic.
	addrGenNone = 1
	// carrierWait is far above the second for which the kernel may put off noticing a carrier.
	carrierWait = time.Minute
)

// Parallel is how many steps of a set-up are taken at a time.
func Parallel() int { return min(max(2*runtime.NumCPU(), 4), 16) }

// Each calls f for 0 to n-1, several at a time, and returns the first error.
func Each(n int, f func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(Parallel())
	for i := range n {
		group.Go(func() error { return f(i) })
	}
	return group.Wait()
}

// end is one interface of a veth pair.
type end struct {
	*Namespace
	name string
}

// JoinNamespaces makes the links, each end directly in its node's namespace, where a node's k-th link is
// "f<k>". When it returns, no frame sent on any of them is lost.
func JoinNamespaces(nodes []*Namespace, links [][2]int) error {
	faces := make([]int, len(nodes))
	ends := make([]end, 0, 2*len(links))
	for _, link := range links {
		for _, node := range link {
			ends = append(ends, end{nodes[node], "f" + strconv.Itoa(faces[node])})
			faces[node]++
		}
	}
	err := Each(len(links), func(i int) error { return pair(ends[2*i], ends[2*i+1]) })
	if err != nil {
		return err
	}
	deadline := time.Now().Add(carrierWait)
	return Each(len(ends), func(i int) error { return ends[i].await(deadline) })
}

func pair(a, b end) error {
	attrs := netlink.NewLinkAttrs()
	attrs.Name, attrs.MTU = a.name, mtu
	attrs.NumTxQueues, attrs.NumRxQueues = 1, 1 // the default is one for each CPU
	veth := netlink.NewVeth(attrs)
	veth.PeerName, veth.PeerNamespace = b.name, netlink.NsFd(b.file)
	if err := a.netlink.LinkAdd(veth); errors.Is(err, unix.EOPNOTSUPP) {
		return errors.New("this kernel has no veth driver loaded: run `sudo modprobe veth`")
	} else if err != nil {
		return fmt.Errorf("make a veth pair: %w", err)
	}
	if err := a.raise(veth); err != nil {
		return err
	}
	peer, err := b.netlink.LinkByName(b.name)
	if err != nil {
		return fmt.Errorf("find interface %s: %w", b.name, err)
	}
	return b.raise(peer)
}

func (e end) raise(link netlink.Link) error {
	if e.ipv6 {
		err := e.netlink.LinkSetIP6AddrGenMode(link, addrGenNone)
		if err != nil && !errors.Is(err, unix.EAFNOSUPPORT) {
			return fmt.Errorf("switch IPv6 off on %s: %w", e.name, err)
		}
	}
	if err := e.netlink.LinkSetUp(link); err != nil {
		return fmt.Errorf("bring %s up: %w", e.name, err)
	}
	return nil
}

// await waits for the kernel to notice the carrier. Until then the end that came up first drops
// what it is given without an error.
func (e end) await(deadline time.Time) error {
	for {
		link, err := e.netlink.LinkByName(e.name)
		switch {
		case err != nil:
			return fmt.Errorf("read the state of %s: %w", e.name, err)
		case link.Attrs().OperState == netlink.OperUp:
			return nil
		case time.Now().After(deadline):
			return fmt.Errorf("interface %s has no carrier after %v", e.name, carrierWait)
		}
		time.Sleep(2 * time.Millisecond)
	}
}
