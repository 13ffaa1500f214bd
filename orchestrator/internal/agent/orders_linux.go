package agent

import (
	"bytes"
	"fmt"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/agent/port"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/policy"
)

// obey carries out one message of the owner.
func (a *agent) obey(kind control.Kind, body []byte) error {
	switch r := a.run; kind {
	case control.KindOpen:
		return with(body, a.open)
	case control.KindPrepare:
		return with(body, a.prepare)
	case control.KindGo:
		return with(body, r.start)
	case control.KindRequests:
		r.feed.add(body)
	case control.KindNoMore:
		r.feed.complete = true
	case control.KindLocal:
		r.fromApplication(control.OnFace(body))
	case control.KindStatus:
		a.reply(control.Encode(new(r.status())))
	case control.KindCounts:
		a.reply(control.Encode(r.counts()))
	case control.KindAbort:
		r.abort()
		a.reply(nil)
	case control.KindApply:
		return with(body, a.apply)
	case control.KindHeld:
		a.listHeld()
	case control.KindCapture:
		return with(body, a.capture)
	default:
		return fmt.Errorf("unknown control message %d", kind)
	}
	return nil
}

func with[T any](body []byte, do func(*T) error) error {
	order, err := control.Decode[T](body)
	if err != nil {
		return fmt.Errorf("reading a control message: %w", err)
	}
	return do(order)
}

func (a *agent) reply(body []byte) { a.channel.say(control.KindReply, body) }

func (a *agent) open(o *control.Open) (err error) {
	if a.port, err = port.Open(int(o.Faces), int(o.Slots), int(o.FrameSize), o.Visible); err != nil {
		return err
	}
	if a.warm = int(o.Warm); a.warm > 0 {
		a.port.Warm()
	}
	a.captured = make([]bool, o.Faces)
	a.reply(nil)
	return nil
}

func (a *agent) prepare(p *control.Prepare) (err error) {
	if a.run = nil; a.warm > 0 {
		warmHeap(a.warm)
	}
	a.run, err = newRun(a, p)
	return err
}

func (a *agent) apply(change *node.Change) error {
	r := a.run
	r.node.Apply(r.advance(r.Clock(), r.Clock()), change)
	r.allowFor(change.Faces)
	a.reply(nil)
	return nil
}

func (a *agent) listHeld() {
	var held control.Holdings
	a.run.node.Held(func(chunk policy.Chunk, size int64, name []byte) {
		held.Chunks = append(held.Chunks, control.Held{Chunk: chunk, Size: size, Name: bytes.Clone(name)})
	})
	a.reply(control.Encode(&held))
}

func (a *agent) capture(c *control.Capture) error {
	a.captured[c.Face] = c.On
	a.reply(nil)
	return nil
}
