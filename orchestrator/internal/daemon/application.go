package daemon

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/node/wire"
)

// maxUnread is how many packets may wait for an application to read them. More are dropped.
const maxUnread = 4096

// application is an outside program's connection.
type application struct {
	*Relay
	face   localFace
	unread chan []byte
	// asked and outward belong to whoever holds the relay's lock, and the rest to the reader.
	asked           pendingInterests
	outward, inward wire.Encoder
	// snapshots are the datasets that it last asked for, and version is that of the latest.
	snapshots []snapshot
	version   uint64
}

// Serve relays for an application at a node, until it hangs up. Then its routes go.
func (r *Relay) Serve(node int, conn io.ReadWriteCloser) {
	a := &application{Relay: r, unread: make(chan []byte, maxUnread), asked: pendingInterests{byToken: map[uint64][]pendingInterest{}}}
	r.open(&a.face, node, a)
	go func() {
		for packet := range a.unread {
			_, _ = conn.Write(packet) // the reader meets the same end
		}
	}()
	for stream := newStream(conn); ; {
		element, err := stream.Next()
		if err == nil {
			err = a.receive(element)
		}
		if errors.Is(err, wire.ErrMalformed) {
			r.locked(func() { r.malformed++ })
		} else if err != nil {
			break
		}
	}
	conn.Close()
	r.lab.Withdraw(a.face.Face)
	r.close(&a.face)
	close(a.unread)
}

// receive handles an element that the application has sent.
func (a *application) receive(element []byte) error {
	var sent, p wire.Packet
	if _, err := wire.Decode(element, &sent, new(wire.Raw)); err != nil || sent.Kind == 0 {
		return err
	}
	// Reading the bare packet leaves out whatever our own link headers would have claimed.
	if _, err := wire.Decode(sent.Raw.Bytes, &p, new(wire.Raw)); err != nil {
		return err
	}
	p.Kind, p.Reason = sent.Kind, sent.Reason
	a.locked(func() { a.face.in.count(p.Kind, len(element)) })
	switch local := bytes.HasPrefix(p.Raw.Name, []byte(localhost)); {
	case p.Kind != wire.Interest && local:
	case p.Kind == wire.Data:
		p.Flags |= sent.Flags & wire.NoCache
		a.forward(&p)
	case p.Kind == wire.Nack:
		a.forward(&p)
	case bytes.HasPrefix(p.Raw.Name, []byte(management)):
		a.reply(&p, sent.Raw.Token, a.manage(&p))
	default:
		if metadata := a.lab.catalogue.metadata(&p); metadata != nil {
			a.reply(&p, sent.Raw.Token, metadata)
		} else {
			a.ask(&p, sent.Raw.Token, local)
		}
	}
	return nil
}

// reply answers an Interest that never reaches the node: with an encoded Data, or a Nack for nil.
func (a *application) reply(interest *wire.Packet, token, data []byte) {
	answer := wire.Packet{Kind: wire.Data, Raw: &wire.Raw{Bytes: data}}
	if data == nil {
		answer = nackOf(*interest, wire.NoRoute)
	}
	a.locked(func() { a.send(&answer, token) })
}

func nackOf(interest wire.Packet, reason wire.Reason) wire.Packet {
	interest.Kind, interest.Reason = wire.Nack, reason
	return interest
}

// ask gives an Interest to the node, unless it is local or names no chunk of the catalogue.
func (a *application) ask(p *wire.Packet, token []byte, local bool) {
	if !p.Raw.HasNonce() {
		p.Nonce = nonce()
	}
	asked := *p
	alias, found := a.lab.resolve(p)
	if local || !found {
		nack := nackOf(asked, wire.NoRoute)
		a.locked(func() {
			a.counts.Interests++
			a.answered(&nack)
			a.send(&nack, token)
		})
		return
	}
	// The node keeps one in-record for all of a face's Interests for one chunk of the catalogue.
	p.Flags |= wire.Counted
	if p.Token = selectorHash(&asked); !p.Outside() {
		p.Token = xxhash.Sum64(p.Raw.Name) >> 1
	}
	record := pendingInterest{selector: selectorHash(&asked), token: bytes.Clone(token), alias: alias}
	a.locked(func() {
		if !a.asked.add(p, record) {
			a.counts.Interests++
		}
	})
	a.forward(p)
}

// selectorHash identifies an Interest by its name, CanBePrefix and MustBeFresh. The top bit stays
// clear, since that marks the tokens of a node's own consumer.
func selectorHash(p *wire.Packet) uint64 {
	return xxhash.Sum64(p.Raw.Name)>>1 ^ uint64(p.Flags&(wire.CanBePrefix|wire.MustBeFresh))
}

func (a *application) forward(p *wire.Packet) {
	a.lab.Inject(a.face.Face, a.inward.AppendFrame(nil, p, wire.Stamp{}))
}

// take passes on a packet from the node. An answer to nothing that is still asked is dropped.
func (a *application) take(p *wire.Packet) {
	if p.Kind == wire.Interest {
		a.send(p, nil)
		return
	}
	p.Flags &^= wire.NoCache // It is meant for forwarders.
	for _, asked := range a.asked.remove(p.Token) {
		answer := asked.alias.answer(*p)
		a.answered(&answer)
		a.send(&answer, asked.token)
	}
}

func (a *application) pending(now time.Time) int64 { return a.asked.sweep(now) }

// send needs the relay's lock.
func (a *application) send(p *wire.Packet, token []byte) {
	packet := a.outward.AppendPlain(nil, p, token)
	select {
	case a.unread <- packet:
		a.face.out.count(p.Kind, len(packet))
	default:
		a.counts.Unread++
	}
}

// grace keeps a record past its Interest's lifetime, which begins later at the node than here.
const grace = time.Second

// pendingInterests holds an application's Interests by the PIT token that the node knows them by.
// As in NFD, a face has one pending Interest for each name and selectors, and the latest counts.
type pendingInterests struct {
	byToken map[uint64][]pendingInterest
	// sweepAt is the size at which the expired are next removed.
	sweepAt int
}

type pendingInterest struct {
	selector uint64
	// token is the application's own PIT token, of up to 32 bytes or none.
	token   []byte
	alias   *alias
	expires time.Time
}

// add records an Interest, and reports whether it repeats one that is pending.
func (t *pendingInterests) add(p *wire.Packet, record pendingInterest) (repeated bool) {
	now := time.Now()
	if len(t.byToken) >= t.sweepAt {
		t.sweep(now)
	}
	record.expires = now.Add(time.Duration(p.LifetimeMS) * time.Millisecond)
	records := t.byToken[p.Token]
	i := slices.IndexFunc(records, func(old pendingInterest) bool { return old.selector == record.selector })
	if i < 0 {
		t.byToken[p.Token] = append(records, record)
		return false
	}
	repeated = records[i].expires.After(now)
	if records[i].expires.After(record.expires) {
		record.expires = records[i].expires
	}
	records[i] = record
	return repeated
}

// sweep removes the records that have expired, and returns how many are left.
func (t *pendingInterests) sweep(now time.Time) (left int64) {
	for token, records := range t.byToken {
		records = slices.DeleteFunc(records, func(r pendingInterest) bool { return now.Sub(r.expires) > grace })
		if t.byToken[token], left = records, left+int64(len(records)); len(records) == 0 {
			delete(t.byToken, token)
		}
	}
	t.sweepAt = 2*len(t.byToken) + 64
	return left
}

func (t *pendingInterests) remove(token uint64) []pendingInterest {
	defer delete(t.byToken, token)
	return t.byToken[token]
}
