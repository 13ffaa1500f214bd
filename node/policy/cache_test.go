package policy_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node/internal/store"
	"github.com/cachenet/cachenet/node/policy"
)

type values = map[string]string

// cache is one policy and its store below a producer, with no packets. Each request takes a millisecond.
type cache struct {
	*store.Store
	policy, producer policy.Policy
	now              time.Duration
	last             uint32
	in               policy.Interest
	data             policy.Data
}

func resolve(t testing.TB, r *policy.Registry, name, eviction string, v values) policy.Choice {
	t.Helper()
	choice, err := r.Resolve(name, eviction, v)
	if err != nil {
		t.Fatal(err)
	}
	return choice
}

func newCache(t testing.TB, r *policy.Registry, name, eviction string, v values, capacity int64, inBytes bool) *cache {
	t.Helper()
	choice := resolve(t, r, name, eviction, v)
	c := &cache{Store: store.New(capacity, inBytes), last: 1}
	above := policy.Node{
		Rand:   rand.New(rand.NewPCG(1, 2)),
		Now:    func() time.Duration { return c.now },
		After:  func(time.Duration) {},
		Record: func(string, float64) {},
	}
	own := above
	own.Cache = c.Store
	c.producer, _ = choice.New(&above)
	c.policy, c.Eviction = choice.New(&own)
	return c
}

// ask reports whether a request is a hit.
func (c *cache) ask(chunk policy.Chunk, size int64) bool {
	c.now += time.Millisecond
	c.in, c.data = policy.Interest{Chunk: chunk}, policy.Data{Chunk: chunk, Size: size, Last: c.last}
	look := c.policy.Arrive(&c.in)
	if slot := c.Find(chunk); look && slot != policy.NoSlot {
		c.Hit(slot)
		c.policy.Serve(&c.in, &c.data, slot)
		return true
	}
	c.policy.Forward(&c.in)
	c.in.Value = 0
	c.producer.Serve(&c.in, &c.data, policy.NoSlot)
	if c.policy.Keep(&c.in, &c.data) {
		c.Insert(&c.data, nil, 0)
	}
	return false
}
