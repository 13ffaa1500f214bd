package daemon

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
)

// maxUncaptured is how many frames may wait for a capture's reader. More are missed.
const maxUncaptured = 8192

// end is one end of a link.
type end struct{ node, face int }

// tap is one client's capture of a link.
type tap struct {
	frames chan lab.Frame
	missed atomic.Int64
}

// captures hands frames to the taps. The zero value has none.
type captures struct {
	mu   sync.Mutex
	taps map[end][]*tap
}

// Captured implements emu.Listener.
func (c *captures) Captured(node, face int, frame []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	copied := lab.Frame{At: time.Now(), Bytes: bytes.Clone(frame)}
	for _, t := range c.taps[end{node, face}] {
		select {
		case t.frames <- copied:
		default:
			t.missed.Add(1)
		}
	}
}

// set adds or removes a tap, and reports whether the end has any.
func (c *captures) set(at end, t *tap, on bool) (tapped bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.taps == nil {
		c.taps = map[end][]*tap{}
	}
	if c.taps[at] = slices.DeleteFunc(c.taps[at], func(other *tap) bool { return other == t }); on {
		c.taps[at] = append(c.taps[at], t)
	}
	return len(c.taps[at]) > 0
}

// setTap starts or stops a tap at both ends of a link, each of which copies what it receives.
func (d *daemon) setTap(a, b string, t *tap, on bool) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	link, err := d.wiring.Link(a, b)
	if err != nil {
		return err
	}
	for _, node := range []int{d.graph.Links[link].A, d.graph.Links[link].B} {
		at := end{node, d.faceOn(link, node)}
		err = errors.Join(err, d.network.Capture(d.life, at.node, at.face, d.captures.set(at, t, on)))
	}
	return err
}

// capture sends a link's frames until the client has had enough, or the lab ends.
func (d *daemon) capture(ctx context.Context, c *call) (missed int64, err error) {
	t := &tap{frames: make(chan lab.Frame, maxUncaptured)}
	if err := d.setTap(c.Node, c.Peer, t, true); err != nil {
		return 0, err
	}
	for err = c.more(lab.Reply{}); err == nil && ctx.Err() == nil; {
		select {
		case frame := <-t.frames:
			err = t.send(c, frame)
		case <-ctx.Done():
		}
	}
	_ = d.setTap(c.Node, c.Peer, t, false) // it fails only if the lab has ended
	for err == nil && len(t.frames) > 0 {
		err = t.send(c, <-t.frames)
	}
	if why := context.Cause(d.life); err == nil && !errors.Is(why, errTakenDown) {
		err = why
	}
	return t.missed.Load(), err
}

// send sends a frame, with some of those that wait behind it.
func (t *tap) send(c *call, first lab.Frame) error {
	const batch = 64
	frames := []lab.Frame{first}
	for len(t.frames) > 0 && len(frames) < batch {
		frames = append(frames, <-t.frames)
	}
	return c.more(lab.Reply{Frames: frames, Missed: t.missed.Load()})
}
