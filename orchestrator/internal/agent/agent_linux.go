package agent

import (
	"errors"
	"io"
	"runtime"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/agent/port"
	"github.com/cachenet/cachenet/policy"
)

// agent is what outlasts a run.
type agent struct {
	policies *policy.Registry
	channel  channel
	sleeper  sleeper
	port     *port.Port // nil until opened
	encoder  wire.Encoder
	// captured says which faces are being captured.
	captured []bool
	// warm is control.Open's.
	warm int
	run  *run // nil before the first
}

// Main is the whole life of a node. It returns nil when its standard input closes.
func Main(policies *policy.Registry) error {
	runtime.LockOSThread()
	a := &agent{policies: policies}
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
