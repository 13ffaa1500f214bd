package emu

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/orchestrator/internal/control"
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

func (p *peer) tell(kind control.Kind, body []byte) { p.write(control.Append(nil, kind, body)) }

// call returns the reply to a question, or false if the network ends first.
func (p *peer) call(kind control.Kind, body []byte) ([]byte, bool) {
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
			kind, body, rest, err := control.Split(left)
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

func (p *peer) heed(kind control.Kind, body []byte) {
	switch kind {
	case control.KindReply:
		p.replies <- slices.Clone(body)
	case control.KindWant:
		p.wants.raise()
	case control.KindFinished:
		p.finished.raise()
	case control.KindOverloaded:
		p.network.overloaded.raise()
	case control.KindLocal:
		face, frame := control.OnFace(body)
		p.network.listener.Local(p.id, face, frame)
	case control.KindCaptured:
		face, frame := control.OnFace(body)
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
