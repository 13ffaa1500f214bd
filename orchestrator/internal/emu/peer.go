package emu

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cachenet/cachenet/orchestrator/internal/agent"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
)

// peer is the owner's end of a node's control channel.
type peer struct {
	network *Network
	id      int
	name    string
	process *fabric.Process
	// asking is held from a question to its reply, and writing during each write.
	asking, writing sync.Mutex
	replies         chan []byte
	// wants and finished hold what a consumer has said of the current run.
	wants, finished signal
}

// signal is an event that is kept until it is taken.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func (s signal) clear() {
	select {
	case <-s:
	default:
	}
}

func newPeer(n *Network, id int, name string) *peer {
	p := &peer{
		network: n, id: id, name: name, process: n.fabric.Node(id), replies: make(chan []byte, 1),
		wants: make(signal, 1), finished: make(signal, 1),
	}
	go func() { n.fail(p.listen()) }()
	return p
}

// write blocks while the node does not read, until the network is closed. It reports no error,
// since listen will, with the node's last words.
func (p *peer) write(message []byte) {
	p.writing.Lock()
	defer p.writing.Unlock()
	_, _ = p.process.Write(message)
}

func (p *peer) tell(kind agent.Kind, body []byte) { p.write(agent.Append(nil, kind, body)) }

// call returns the reply to a question, or false if the network ends first.
func (p *peer) call(kind agent.Kind, body []byte) ([]byte, bool) {
	p.asking.Lock()
	defer p.asking.Unlock()
	p.tell(kind, body)
	select {
	case reply := <-p.replies:
		return reply, true
	case <-p.network.alive.Done():
		return nil, false
	}
}

// listen hands on what the node says, and returns why it says no more.
func (p *peer) listen() error {
	var buffer []byte
	for {
		buffer = slices.Grow(buffer, 4<<10)
		n, err := p.process.Read(buffer[len(buffer):cap(buffer)])
		if n == 0 && errors.Is(err, io.EOF) {
			return p.failure("died")
		} else if n == 0 && err != nil {
			return p.failure(fmt.Sprintf("was lost (%v)", err))
		}
		for left := buffer[:len(buffer)+n]; ; {
			kind, body, rest, err := agent.Split(left)
			if err != nil {
				return p.failure(fmt.Sprintf("cannot be understood (%v)", err))
			}
			if left = rest; kind == 0 {
				buffer = append(buffer[:0], left...)
				break
			}
			p.heed(kind, body)
		}
	}
}

func (p *peer) heed(kind agent.Kind, body []byte) {
	switch kind {
	case agent.KindReply:
		p.replies <- slices.Clone(body)
	case agent.KindWant:
		p.wants.raise()
	case agent.KindFinished:
		p.finished.raise()
	case agent.KindOverloaded:
		p.network.overloaded.raise()
	case agent.KindRequestRows:
		if log := p.network.requests.Load(); log != nil {
			for _, row := range agent.RequestRows(body) {
				log.Write(p.id, &row)
			}
		}
	case agent.KindOutput:
		_, _ = os.Stderr.Write(body) // There is nowhere else to say so.
	case agent.KindLocal:
		face, frame := agent.OnFace(body)
		p.network.listener.Local(p.id, face, frame)
	case agent.KindCaptured:
		face, frame := agent.OnFace(body)
		p.network.listener.Captured(p.id, face, frame)
	}
}

// failure names the node and quotes its last output.
func (p *peer) failure(what string) error {
	output := strings.TrimSpace(p.process.LastOutput())
	if output == "" {
		return fmt.Errorf("node %s %s, with no output", p.name, what)
	}
	return fmt.Errorf("node %s %s; its last output:\n\t%s", p.name, what, strings.ReplaceAll(output, "\n", "\n\t"))
}

// How many seconds may pass without a reply from any of the nodes that owe one. A new container
// may be slow to start its program, and large counts are slow to encode.
const (
	runPatience   = 6
	countPatience = 20
	startPatience = 60
)

// ask puts a question to some nodes at once, and returns their replies. body may be nil. A node
// that stays silent fails the network.
func (n *Network) ask(ctx context.Context, peers []*peer, patience int, kind agent.Kind, body func(*peer) []byte) ([][]byte, error) {
	replies, answered := make([][]byte, len(peers)), make(chan int, len(peers))
	for i, p := range peers {
		go func() {
			var question []byte
			if body != nil {
				question = body(p)
			}
			var ok bool
			if replies[i], ok = p.call(kind, question); ok {
				answered <- i
			}
		}()
	}
	// Ticks are counted rather than time, so that no node is blamed when the owner itself was stopped.
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	heard := make([]bool, len(peers))
	for left, silence := len(peers), 0; left > 0; {
		select {
		case i := <-answered:
			heard[i], left, silence = true, left-1, 0
		case <-ticker.C:
			if silence++; silence == patience {
				n.fail(peers[slices.Index(heard, false)].failure(silent(kind, patience)))
			}
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-n.alive.Done():
			return nil, context.Cause(n.alive)
		}
	}
	return replies, nil
}

func silent(kind agent.Kind, seconds int) string {
	if kind == agent.KindPrepare {
		return fmt.Sprintf("did not hear from all its neighbours in %d s", seconds)
	}
	return fmt.Sprintf("is frozen: it has not answered for %d s", seconds)
}

// gather asks some nodes a question that has no body, and decodes their replies.
func gather[T any](ctx context.Context, n *Network, peers []*peer, patience int, kind agent.Kind) ([]*T, error) {
	replies, err := n.ask(ctx, peers, patience, kind, nil)
	if err != nil {
		return nil, err
	}
	values := make([]*T, len(replies))
	for i, reply := range replies {
		if values[i], err = agent.Decode[T](reply); err != nil {
			return nil, fmt.Errorf("reading the reply of node %s: %w", peers[i].name, err)
		}
	}
	return values, nil
}

// status sums what all nodes have in hand.
func (n *Network) status(ctx context.Context) (sum agent.Status, err error) {
	each, err := gather[agent.Status](ctx, n, n.peers, runPatience, agent.KindStatus)
	for _, s := range each {
		sum.Add(s)
	}
	return sum, err
}
