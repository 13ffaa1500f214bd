package agent

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/agent/port"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
)

// heldFrame has left the ring, and waits for the end of its link's delay.
type heldFrame struct {
	face   int
	bytes  []byte
	packet wire.Packet
	raw    wire.Raw
}

type heldFrames struct {
	frames flat.Slab[heldFrame]
	agenda flat.EventQueue
}

// arrive takes a frame from the ring.
func (r *run) arrive(face int, frame []byte) {
	i := r.held.frames.Take()
	f := &r.held.frames.Items[i]
	f.face, f.bytes = face, append(f.bytes[:0], frame...)
	stamp, err := wire.Decode(f.bytes[port.HeaderSize:], &f.packet, &f.raw)
	switch {
	case err != nil:
		r.malformed++
	case stamp.Run != r.Run || stamp.Due < 0:
	case f.packet.Kind == 0:
		r.hear(face)
	default:
		r.measured.Status.Received++
		r.held.agenda.Add(stamp.Due, i)
		return
	}
	r.held.frames.Release(i)
}

// deliver gives the node the frame that is due first.
func (r *run) deliver(now time.Duration) {
	_, i := r.held.agenda.Pop()
	f := &r.held.frames.Items[i]
	if r.captured[f.face] {
		r.channel.out = control.AppendOnFace(r.channel.out, control.KindCaptured, f.face, f.bytes)
	}
	f.packet.Raw = &f.raw // the slab may have moved
	r.node.Receive(now, f.face, &f.packet)
	r.held.frames.Release(i)
}

func (r *run) Send(face int, arrival time.Duration, p *wire.Packet) {
	stamp := wire.Stamp{Run: r.Run, Due: arrival}
	if face >= len(r.Node.Faces) {
		r.channel.out = control.AppendOnFace(r.channel.out, control.KindLocal, face, r.encoder.AppendFrame(nil, p, stamp))
		return
	}
	r.measured.Status.Sent++
	r.port.Send(face, r.encoder.AppendFrame(r.port.Begin(r.Node.ID), p, stamp))
}

// fromApplication gives the node a packet from a local face.
func (r *run) fromApplication(face int, frame []byte) {
	var p wire.Packet
	if _, err := wire.Decode(frame, &p, new(wire.Raw)); err != nil || face < len(r.Node.Faces) {
		r.malformed++
	} else if r.started && !r.halted && p.Kind != 0 {
		wall := r.Clock()
		r.node.Receive(r.advance(wall, wall), face, &p)
	}
}
