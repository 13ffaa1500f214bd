// Package daemon is the process that keeps a lab: it owns the network, answers the commands, and
// relays for applications.
package daemon

import (
	"context"
	"errors"
	"maps"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/emu"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

type daemon struct {
	*lab.Charge
	// life ends, with the reason, when the lab is to end.
	life context.Context
	end  context.CancelCauseFunc
	// ready is closed once the lab is up. From then on the fields down to the locks do not change.
	ready     chan struct{}
	since     time.Time
	plan      *plan.Plan
	graph     *topo.Network
	network   *emu.Network
	relay     *Relay
	catalogue *catalogue
	captures  captures
	viewer    viewer
	// lastFetch is the last get since the caches were emptied, or nil.
	lastFetch atomic.Pointer[fetchTrace]
	// calls is read-locked by each request in hand, and locked for good when the lab ends.
	calls sync.RWMutex

	// restarting is held through a restart, and taken before mu.
	restarting sync.Mutex
	// ownPlan is the plan of a policy that the scenario does not list. It belongs to restarting.
	ownPlan *plan.Plan

	// mu guards the rest. It is held until the nodes have been told of any change.
	mu         sync.Mutex
	run        *plan.Run
	configs    []node.Config
	wiring     *plan.Wiring
	changed    map[int]plan.LinkChange // by the link command, which outlasts a restart
	routes     []*route
	strategies map[string]string // by prefix, as applications chose them
	restarted  time.Time
	workload   *workload // nil until started
	sockets    map[int]*net.UnixListener
}

var errTakenDown = errors.New("the lab was taken down")

// serve is the whole life of a lab. If it fails once it is up, its folder stays, to tell why.
func serve(ctx context.Context, policies *policy.Registry) error {
	charge, err := lab.TakeCharge()
	if err != nil {
		return err
	}
	rename()
	d := &daemon{Charge: charge, ready: make(chan struct{}), changed: map[int]plan.LinkChange{}, strategies: map[string]string{}, sockets: map[int]*net.UnixListener{}}
	d.life, d.end = context.WithCancelCause(context.Background())
	defer context.AfterFunc(ctx, func() { d.end(errTakenDown) })()

	if err := d.build(policies); err != nil {
		d.end(err)
		d.close()
		if errors.Is(context.Cause(d.life), errTakenDown) {
			err = errTakenDown
		}
		return errors.Join(d.Report(lab.Refusal(err)), d.Folder.Remove())
	}
	close(d.ready)
	if d.Report(lab.Reply{Info: d.info()}) != nil {
		d.end(errTakenDown) // `up` was killed, so nobody was told of this lab
	}
	<-d.life.Done()
	d.close()
	if why := context.Cause(d.life); !errors.Is(why, errTakenDown) {
		return why
	}
	return d.Folder.Remove()
}

func (d *daemon) build(policies *policy.Registry) (err error) {
	// The listener lasts as long as the process, so that `down` can always find that.
	if _, err := lab.Listen(d.Folder.Control(), d.answer); err != nil {
		return err
	}
	go func() { d.end(d.Folder.AwaitRemoval(d.life)) }()
	if len(d.Python) > 0 {
		python := new(policy.Python)
		if err := python.UnmarshalBinary(d.Python); err != nil {
			return err
		}
		if policies, err = policies.WithPython(python); err != nil {
			return err
		}
	}
	if d.plan, err = newPlan(d.life, d.Spec, policies, ""); err != nil {
		return err
	}
	// Scenarios often begin with none, as a baseline, and a lab is for watching caches.
	first := &d.plan.Runs[max(0, slices.IndexFunc(d.plan.Runs, func(r plan.Run) bool {
		return r.Policy.Name != "none" && maps.Equal(r.Params, d.plan.Runs[0].Params)
	}))]
	if err := first.CheckEmulable(); err != nil {
		return err
	}
	d.graph, d.catalogue = first.Network, newCatalogue(first)
	d.relay = newRelay(d)
	if d.network, err = emu.StartLab(d.life, d.Backend, d.Name, first, policies, listener{d.relay, &d.captures}); err != nil {
		return err
	}
	context.AfterFunc(d.network.Alive(), func() { d.end(context.Cause(d.network.Alive())) })
	d.since = time.Now()
	_, err = d.restart(first, false)
	return err
}

// listener takes what the nodes pass up.
type listener struct {
	*Relay
	*captures
}

// close waits for the requests in hand, since an exec has a terminal to give back.
func (d *daemon) close() {
	if d.network != nil {
		_ = d.network.Close() // whatever is left of it ends with this process
	}
	d.calls.Lock()
	d.restarting.Lock()
	d.stopWorkload()
	for _, p := range []*plan.Plan{d.plan, d.ownPlan} {
		if p != nil {
			p.Close()
		}
	}
}
