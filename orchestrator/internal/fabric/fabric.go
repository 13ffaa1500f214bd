// Package fabric starts processes in network namespaces or containers and joins them with veth
// pairs. It knows nothing of what they say to each other.
package fabric

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
)

// The backends that build real networks.
const (
	Netns  = "netns"
	Docker = "docker"
)

// Layout is a network to build. A node's k-th link, in the order of Links and counted from 0, is
// its interface "f<k>": up, with an MTU of 9000 and no IPv6.
type Layout struct {
	Name  string
	Nodes []string
	Links [][2]int
}

func (l Layout) check() error {
	if len(l.Nodes) == 0 {
		return fmt.Errorf("network %q has no nodes", l.Name)
	}
	for i, link := range l.Links {
		if min(link[0], link[1]) < 0 || max(link[0], link[1]) >= len(l.Nodes) || link[0] == link[1] {
			return fmt.Errorf("link %d joins %d and %d, which are not two of the %d nodes", i, link[0], link[1], len(l.Nodes))
		}
	}
	return nil
}

// Network is a running Layout. It ends with Close or with the process that started it.
type Network struct {
	nodes []*Process
	exec  func(ctx context.Context, node int, c Command) (int, error)
	stop  func() error

	once   sync.Once
	closed error
}

// Start builds the network. When it returns, every link carries frames. The context bounds the
// set-up alone, and a failed set-up leaves nothing behind.
func Start(ctx context.Context, backend string, layout Layout) (*Network, error) {
	if err := checkBackend(backend); err != nil {
		return nil, err
	}
	if err := layout.check(); err != nil {
		return nil, err
	}
	network, err := start(ctx, backend, layout)
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return network, err
}

// Probe returns nil if the backend works here, and otherwise the reason and the fix.
func Probe(ctx context.Context, backend string) error {
	if err := checkBackend(backend); err != nil {
		return err
	}
	return probe(ctx, backend)
}

// Clean removes the containers of dead owners and the unused node images of other builds, and
// returns a line for each, such as "container cachenet-demo-r1-3fa2c1". It returns what it removed
// even with an error. Where there is no Docker engine there is nothing to remove.
func Clean(ctx context.Context) (removed []string, err error) { return clean(ctx) }

func checkBackend(backend string) error {
	if backend != Netns && backend != Docker {
		return fmt.Errorf("backend %q builds no network: use %s or %s", backend, Netns, Docker)
	}
	return nil
}

// Node returns the process of Layout.Nodes[i].
func (n *Network) Node(i int) *Process { return n.nodes[i] }

// Close ends every node, frozen or not, and every program that Exec started, and unblocks all
// readers and writers. It may be called again, and from any goroutine.
func (n *Network) Close() error {
	n.once.Do(func() { n.closed = n.stop() })
	return n.closed
}

// Command is a host program for Exec.
type Command struct {
	// Args[0] is looked up in the PATH of Env.
	Args []string
	// Env and Dir default to the owner's.
	Env []string
	Dir string
	// A nil file is the null device. The files stay the caller's to close.
	Stdin, Stdout, Stderr *os.File
}

// Exec runs a host program in a node's network namespace, as the owner and with the host's files,
// and returns its exit status: 128 plus the signal's number if a signal ended it. Ending ctx ends
// the program's process group and returns the context's error.
//
// If Stdin and Stdout are terminals, the program gets a terminal of its own, with job control, and
// Stdin is in raw mode until Exec returns.
func (n *Network) Exec(ctx context.Context, node int, c Command) (status int, err error) {
	if node < 0 || node >= len(n.nodes) {
		return 0, fmt.Errorf("there is no node %d among %d", node, len(n.nodes))
	}
	return n.exec(ctx, node, c)
}

// Process is one node. Read gives its standard output, and io.EOF once it has died. Write feeds
// its standard input. One goroutine may read while another writes.
type Process struct {
	io.Reader
	io.Writer
	// PID is the node's process id as the owner sees it, or 0 if the owner runs in a container
	// from which the node cannot be seen.
	PID int

	lastOutput func() string
}

// LastOutput returns the tail of the node's standard error. Once Read has returned an error, it
// holds everything up to the node's exit.
func (p *Process) LastOutput() string { return p.lastOutput() }
