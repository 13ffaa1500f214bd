package relay

import (
	"bytes"
	"errors"
	"io"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/daemon/internal/ndn"
)

// maxUnread is how many packets may wait for an application to read them. More are dropped.
const maxUnread = 4096

// application is an outside program's connection.
type application struct {
	*Relay
	face   Face
	unread chan []byte
	// asked and outward belong to whoever holds the relay's lock, and inward to the reader.
	asked           tokens
	outward, inward wire.Encoder
}

// Serve relays for an application at a node, until it hangs up. Then its routes go.
func (r *Relay) Serve(node int, conn io.ReadWriteCloser) {
	a := &application{Relay: r, unread: make(chan []byte, maxUnread)}
	a.face = r.open(node, a.take)
	go func() {
		for packet := range a.unread {
			_, _ = conn.Write(packet) // the reader meets the same end
		}
	}()
	for stream := ndn.NewStream(conn); ; {
		element, err := stream.Next()
		if err == nil {
			err = a.heed(element)
		}
		if errors.Is(err, wire.ErrMalformed) {
			r.locked(func() { r.malformed++ })
		} else if err != nil {
			break
		}
	}
	conn.Close()
	r.lab.Withdraw(a.face)
	r.close(a.face)
	close(a.unread)
}

// heed handles an element that the application has sent.
func (a *application) heed(element []byte) error {
	var sent, p wire.Packet
	if _, err := wire.Decode(element, &sent, new(wire.Raw)); err != nil || sent.Kind == 0 {
		return err
	}
	// Reading the bare packet leaves out whatever our own link headers would have claimed.
	if _, err := wire.Decode(sent.Raw.Bytes, &p, new(wire.Raw)); err != nil {
		return err
	}
	p.Kind, p.Reason = sent.Kind, sent.Reason
	local := bytes.HasPrefix(p.Raw.Name, []byte(ndn.Localhost))
	switch {
	case p.Kind != wire.Interest && local:
	case p.Kind != wire.Interest:
		a.forward(&p)
	case bytes.HasPrefix(p.Raw.Name, []byte(ndn.Management)):
		a.manage(p.Raw.Name, sent.Raw.Token)
	case local || !p.Outside() && !a.lab.Describe(&p):
		p.Kind, p.Reason = wire.Nack, wire.NoRoute
		a.locked(func() {
			a.counts.Interests++
			a.answered(&p)
			a.send(&p, sent.Raw.Token)
		})
	default:
		a.ask(&p, sent.Raw.Token)
	}
	return nil
}

func (a *application) ask(p *wire.Packet, token []byte) {
	p.Flags |= wire.Counted
	if !p.Raw.HasNonce() {
		p.Nonce = nonce()
	}
	a.locked(func() {
		if a.asked.add(p, token) {
			p.Flags |= wire.Retry
		} else {
			a.counts.Interests++
		}
	})
	a.forward(p)
}

func (a *application) forward(p *wire.Packet) {
	a.lab.Inject(a.face, a.inward.AppendFrame(nil, p, wire.Stamp{}))
}

// take passes on a packet from the node. An answer to nothing that is still asked is dropped.
func (a *application) take(p *wire.Packet) {
	if p.Kind == wire.Interest {
		a.send(p, nil)
	} else if token, ok := a.asked.remove(p.Token); ok {
		a.answered(p)
		a.send(p, token)
	}
}

// send needs the relay's lock.
func (a *application) send(p *wire.Packet, token []byte) {
	select {
	case a.unread <- a.outward.AppendPlain(nil, p, token):
	default:
		a.counts.Unread++
	}
}
