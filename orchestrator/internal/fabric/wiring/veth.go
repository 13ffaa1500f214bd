//go:build linux

package wiring

import (
	"errors"
	"fmt"
	"runtime"
	"strconv"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sync/errgroup"
	"golang.org/x/sys/unix"
)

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

// Join makes the links, each end directly in its node's namespace, where a node's k-th link is
// "f<k>". When it returns, no frame sent on any of them is lost.
func Join(nodes []*Namespace, links [][2]int) error {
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
