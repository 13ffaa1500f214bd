package agent

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// agent is what outlasts a run.
type agent struct {
	policies *policy.Registry
	channel  channel
	sleeper  sleeper
	port     *Port // nil until opened
	encoder  wire.Encoder
	// captured says which faces are being captured.
	captured []bool
	// warm is control.Open's.
	warm int
	run  *run // nil before the first
	// endPolicies ends the Python interpreter of the last run, if it has one.
	endPolicies func()
}

// Main is the whole life of a node. It returns nil when its standard input closes.
func Main(policies *policy.Registry) (err error) {
	defer func() {
		cause := recover()
		if failure, ok := cause.(*node.PolicyError); ok {
			err = failure
		} else if cause != nil {
			panic(cause)
		}
	}()
	runtime.LockOSThread()
	a := &agent{policies: policies, endPolicies: func() {}}
	defer func() { a.endPolicies() }()
	a.channel.open()
	a.sleeper.init()
	for {
		if err := a.turn(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// turn does what is due, sleeps until more is, and obeys what the owner has said meanwhile.
func (a *agent) turn() error {
	socket, next, now := -1, flat.Never, time.Duration(0)
	if r := a.run; r != nil && !r.halted {
		a.port.Receive(r.arrive)
		next = r.work()
		a.port.Flush()
		socket, now = a.port.FD, r.Clock()
	}
	if err := a.channel.flush(); err != nil {
		return err
	}
	spoken, err := a.sleeper.sleep(socket, now, next)
	if err != nil || !spoken {
		return err
	}
	return a.channel.read(a.obey)
}

// obey carries out one message of the owner.
func (a *agent) obey(kind Kind, body []byte) error {
	switch r := a.run; kind {
	case KindOpen:
		return with(body, a.open)
	case KindPrepare:
		return with(body, a.prepare)
	case KindGo:
		return with(body, r.start)
	case KindRequests:
		r.feed.add(body)
	case KindNoMore:
		r.feed.complete = true
	case KindWarmUpEnd:
		return with(body, func(end *WarmUpEnd) error {
			r.node.EndWarmUp(end.At)
			return nil
		})
	case KindDrain:
		r.node.Drain()
	case KindLocal:
		r.fromApplication(OnFace(body))
	case KindStatus:
		a.reply(Encode(new(r.status())))
	case KindCounts:
		a.reply(Encode(r.counts()))
	case KindAbort:
		r.abort()
		a.endPolicies()
		a.reply(nil)
	case KindApply:
		return with(body, a.apply)
	case KindHeld:
		a.listHeld()
	case KindCapture:
		return with(body, a.capture)
	default:
		return fmt.Errorf("unknown control message %d", kind)
	}
	return nil
}

func with[T any](body []byte, do func(*T) error) error {
	order, err := Decode[T](body)
	if err != nil {
		return fmt.Errorf("reading a control message: %w", err)
	}
	return do(order)
}

func (a *agent) reply(body []byte) { a.channel.say(KindReply, body) }

func (a *agent) open(o *Open) (err error) {
	if a.port, err = openPort(int(o.Faces), int(o.Slots), int(o.FrameSize), o.Visible); err != nil {
		return err
	}
	if a.warm = int(o.Warm); a.warm > 0 {
		a.port.Warm()
	}
	a.captured = make([]bool, o.Faces)
	a.reply(nil)
	return nil
}

func (a *agent) prepare(p *Prepare) (err error) {
	if a.run = nil; a.warm > 0 {
		warmHeap(a.warm)
	}
	a.endPolicies()
	policies, err := a.policies.WithPython(p.Python)
	if err != nil {
		return err
	}
	policies, a.endPolicies = policies.ForRun(context.Background(), &a.channel)
	a.run, err = newRun(a, p, policies)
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
	var held Holdings
	a.run.node.Held(func(chunk policy.Chunk, size int64, name []byte) {
		held.Chunks = append(held.Chunks, Held{Chunk: chunk, Size: size, Name: bytes.Clone(name)})
	})
	a.reply(Encode(&held))
}

func (a *agent) capture(c *Capture) error {
	a.captured[c.Face] = c.On
	a.reply(nil)
	return nil
}

// warmHeap leaves the heap with so many free bytes that have been written to, and no garbage.
func warmHeap(size int) {
	ballast := make([]byte, size)
	for i := 0; i < size; i += unix.Getpagesize() {
		ballast[i] = 1
	}
	runtime.KeepAlive(ballast)
	runtime.GC()
}

// usage is what this process has used since it started.
func usage() Usage {
	var cpu unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &cpu) // it fails only on bad arguments
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return Usage{CPU: time.Duration(cpu.Utime.Nano() + cpu.Stime.Nano()), Allocations: int64(memory.Mallocs)}
}
