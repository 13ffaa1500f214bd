package plan

import (
	"context"
	"io"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Run is one policy under one seed at one setting of the sweep. Its methods are safe for concurrent
// use. What its fields point to is shared with other runs, and must not be changed.
type Run struct {
	// Index is the run's place in Plan.Runs.
	Index int
	// Name is unique in the plan: "cache.size=50 lce seed 1". Label tells the policies apart.
	Name, Label string
	Policy      node.Policy
	// Origins is how many shares the catalogue is divided into: one for each producer, or one in all
	// if every producer serves every object.
	Origins int
	// Forwarding is the name of the forwarding strategy.
	Forwarding string
	// Variant is results.Run.Variant.
	Variant []string
	// CatalogSeed decides the objects' sizes and producers. It is Seed unless the scenario fixes it.
	Seed, CatalogSeed uint64
	// Params holds the value of each swept key. It is never nil.
	Params map[string]results.Value
	// NetworkIndex is the place of Network in Plan.Networks.
	NetworkIndex int
	Network      *topo.Network
	Source       *traffic.Source
	Speedup      float64
	// Rate is workload.rate, or 0 where the arrivals have none.
	Rate float64
	// Span is about how long the run lasts, in the links' time. Unlike the source's, it has a
	// guess for closed loops too.
	Span time.Duration
	// Events marks the scenario's events, in the workload's time.
	Events []results.Event
	// RequestLog, if set, gets a row of CSV for each request. A plan's runs have none; see LogsRequests.
	RequestLog io.Writer

	setting   *setting
	placement *placement
}

// LogsRequests reports whether the scenario asks for a row for each request. Whoever has a place for them runs a
// copy of the run that has a RequestLog.
func (r *Run) LogsRequests() bool { return r.setting.Measure.Requests }

// Nodes returns the setup of each node of Network. A node's faces are its links in the order of
// Network.Links. The caller owns the result, except for what Policy, Routes and Changes point to.
func (r *Run) Nodes() []node.Config {
	wiring, changes := r.Wiring(), r.placement.changes()
	nodes := make([]node.Config, len(r.Network.Nodes))
	needs, content := r.Needs(), r.Source.Content()
	consumer, loops := 0, r.Source.Loops(r.Seed)
	for i, n := range r.Network.Nodes {
		config := node.Config{
			ID: i, Name: n.Name, Role: n.Role, Seed: r.Seed, Speedup: r.Speedup,
			Faces: wiring.Faces(i), Routes: wiring.state.routesOf(i, wiring.routing), Changes: slices.Clip(changes[i]),
			Domain: n.Domain, TopShare: r.setting.info.TopShare, ChunkSize: r.setting.info.TypicalChunk,
			Fetching: needs.Fetch, Forwarding: r.Forwarding, Interval: r.setting.interval,
			Aggregate: *r.setting.Aggregation, Estimate: r.setting.Measure.Estimators, Consumer: r.setting.fetching,
		}
		config.Overdue, config.Consumer.CatalogSeed = config.Consumer.Timeout, r.CatalogSeed
		switch n.Role {
		case topo.Router:
			config.Cache = r.placement.caches[i]
			config.Policy, config.Centrality = r.placement.at(i)
		case topo.Producer:
			if needs.Fetch || content.Expires() || content.Changes() {
				config.Content = content
			}
			config.Domain = r.Network.Nodes[n.Router].Domain
			config.Policy, config.Centrality = r.placement.at(i)
		case topo.Consumer:
			config.Routes.Network = nil
			if loops != nil {
				config.Consumer.Loops = loops.Outstanding(consumer)
			}
			consumer++
		}
		nodes[i] = config
	}
	return nodes
}

// Needs says whether any node's policy needs the network, fetches, or asks who holds what.
func (r *Run) Needs() policy.Needs { return r.placement.needs }

// PoliciesSend reports whether policies may send packets of their own. The nodes must then be told to
// stop that when the requests are over.
func (r *Run) PoliciesSend() bool { return r.Needs().Network || r.Needs().Fetch }

// CheckEmulable refuses a run that only the simulator can carry out.
func (r *Run) CheckEmulable() error {
	if r.Needs().Holders {
		return badinput.Errorf("%s needs to know what every cache holds, which separate processes cannot tell it; run it with --backend sim, or choose another policy", r.Label)
	}
	return nil
}

// Wiring returns the run's links as they are at its start, for the caller to change.
func (r *Run) Wiring() *Wiring { return &Wiring{r.setting.graph.start, r.placement.routing} }

// Bounds returns the hit ratios that theory gives for the caches that consumers meet first,
// or none where those differ in size. They are worked out once for all the runs they apply to.
func (r *Run) Bounds(ctx context.Context) ([]results.Yardstick, error) {
	return r.setting.bounds.get(ctx)
}
