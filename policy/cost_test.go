package policy_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cachenet/cachenet/policy/policytest"
)

// busyCache fills one cache, and returns a function that makes one more request of it. Requests
// are uniform over twice as many objects as it holds, so that hits, insertions and evictions come
// in the same proportions at any size.
func busyCache(t testing.TB, c config, entries uint64) (request func()) {
	c.Routers, c.Catalog = policytest.Line(int64(entries), "A"), every(policytest.Object{Share: 0.5 / float64(entries)})
	switch c.Policy {
	case "fix":
		c.Params = values{"p": "0.9"}
	case "probcache":
		c.Params = values{"t_tw": "1.1"}
	case "mpc", "fgpc", "dfgpc":
		c.Params = values{"threshold": "1", "table": fmt.Sprint(entries)}
	case "abc": // A chunk lives for as many requests as the cache has entries.
		c.Params = values{"base_age": (time.Duration(2*entries*entries) * time.Microsecond).String()}
	}
	net, random := policytest.New(t, c), rand.New(rand.NewPCG(1, 2))
	request = func() {
		hit(net, "A", random.Uint64N(2*entries))
		net.Wait(time.Microsecond)
	}
	for range 3 * entries {
		request()
	}
	return request
}

// BenchmarkInterest is an Interest and its Data through one router and its producer: every policy
// with its default eviction, and every eviction with lce or the policy that it belongs to.
func BenchmarkInterest(b *testing.B) {
	for _, c := range pairings() {
		if c.Eviction != "lru" && c.Policy != "lce" && c.Policy != "wave" && c.Policy != "abc" {
			continue
		}
		for _, entries := range []uint64{1000, 1_000_000} {
			b.Run(fmt.Sprint(c.Policy, "/", c.Eviction, "/", entries), func(b *testing.B) {
				request := busyCache(b, c, entries)
				b.ReportAllocs()
				for b.Loop() {
					request()
				}
			})
		}
	}
}

func TestNoAllocationInSteadyState(t *testing.T) {
	for _, c := range pairings() {
		request := busyCache(t, c, 100)
		// AllocsPerRun leaves out a first call, in which the tables reach their full size.
		if n := testing.AllocsPerRun(1, func() {
			for range 5000 {
				request()
			}
		}); n > 0 && (c.Policy == "lce" && c.Eviction == "lru" || n > 10) {
			t.Errorf("%s with %s allocates %v times in 5000 requests", c.Policy, c.Eviction, n)
		}
	}
}
