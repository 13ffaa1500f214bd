package node

import (
	"time"

	"github.com/cachenet/cachenet/node/internal/store"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy/estimator"
	"github.com/cachenet/cachenet/topo"
)

// sweepGap is the least time between two searches for expired entries. In between, an entry that
// is found to have expired counts as gone.
const sweepGap = 100 * time.Millisecond

// router forwards Interests up and Data down, through a cache if it has one.
type router struct {
	*Node
	pending pendingTable
	// sweep is when to look for expired entries.
	sweep time.Duration
	store *store.Store // nil without a cache
	// outside indexes the outside content in the store.
	outside prefixIndex
	meter   *estimator.Meter // nil unless the estimators are measured
	// served is the bytes of the Data being served.
	served wire.Raw
}

func (r *router) init(n *Node) {
	r.Node, r.sweep = n, never
	if n.config.Role != topo.Router {
		return
	}
	if n.config.Estimate {
		r.meter = new(estimator.Meter)
	}
	r.emptyCache()
}

// emptyCache gives the router a new store and policy, and carries the counts over.
func (r *router) emptyCache() {
	if r.choice == nil {
		return
	}
	fresh := store.New(r.config.Cache.Size, r.config.Cache.InBytes)
	if r.store != nil {
		fresh.Churn, r.counts.Peak = r.store.Churn, max(r.counts.Peak, r.store.Peak())
	}
	r.store, r.outside = fresh, nil
	fresh.Eviction = r.host.start(fresh)
}

func (r *router) restart() {
	for i := range r.pending.entries.Items {
		if r.pending.entries.Items[i].open {
			r.abandon(int32(i))
		}
	}
	if r.config.Role == topo.Router {
		r.emptyCache()
	}
}

// abandon closes an entry that got no Data.
func (r *router) abandon(i int32) {
	e := &r.pending.entries.Items[i]
	if e.opener.flags&wire.Counted != 0 {
		r.counts.Expired++
	}
	if r.store != nil {
		r.host.policy.Abandon(&e.seen)
	}
	if r.meter != nil {
		r.meter.Drop(e.ticket)
	}
	r.pending.remove(i)
}

// expire abandons the entries whose time is up.
func (r *router) expire() {
	if r.sweep <= r.now {
		r.sweep = never
		for i := range r.pending.entries.Items {
			if e := &r.pending.entries.Items[i]; e.open && e.expires <= r.now {
				r.abandon(int32(i))
			} else if e.open {
				r.sweep = min(r.sweep, max(e.expires, r.now+sweepGap))
			}
		}
	}
	r.wakeAt(r.sweep)
}
