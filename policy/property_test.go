package policy_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

func mixedObject(object uint64) policytest.Object {
	return policytest.Object{Chunks: uint32(1 + object%5), ChunkSize: int64(1 + object*object%13), Share: 0.3 / float64(1+object)}
}

// randomRun asks a random tree for random chunks, checks that no cache overflows, and returns
// what is held in the end.
func randomRun(t *testing.T, c config, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	c.Seed, c.InBytes, c.Catalog, c.TopShare = seed, seed%2 == 0, mixedObject, 0.3
	names := []string{""}
	for i := range 1 + random.IntN(6) {
		names = append(names, fmt.Sprint("r", i))
		c.Routers = append(c.Routers, policytest.Router{
			Name: names[i+1], Above: names[random.IntN(i+1)], Size: random.Int64N(1 + random.Int64N(60)),
			Domain: random.IntN(3), Centrality: float64(random.IntN(3)),
		})
	}
	net := policytest.New(t, c)
	for i := range 300 {
		at, together := names[1+random.IntN(len(c.Routers))], make([]policy.Chunk, 1+random.IntN(4))
		for j := range together {
			object := random.Uint64N(1 + random.Uint64N(30))
			together[j] = chunk(object, 1+random.Uint32N(mixedObject(object).Chunks))
		}
		net.AskTogether(at, together...)
		net.Get(at, together[0].Object)
		net.Wait(time.Duration(random.Int64N(int64(time.Second))))
		if r := c.Routers[i%len(c.Routers)]; used(net, r.Name, c.InBytes) > r.Size {
			t.Fatalf("seed %d: %s of size %d overflows: %s", seed, r.Name, r.Size, net)
		}
	}
	return net.String()
}

func used(net *policytest.Network, router string, inBytes bool) (units int64) {
	for _, held := range net.Held(router) {
		if units++; inBytes {
			units += mixedObject(held.Object).ChunkSize - 1
		}
	}
	return units
}

func TestEveryPairingAnswersFitsAndRepeats(t *testing.T) {
	all := append(pairings(),
		config{Policy: "wave", Params: values{"distribution": "multi-hop", "base": "3"}},
		config{Policy: "wave", Params: values{"distribution": "isp-crossing"}},
		config{Policy: "abc", Params: values{"expiry": "eager", "weight": "top", "popularity": "observed"}},
		config{Policy: "dfgpc", Eviction: "slru", Params: values{"table": "5", "period": "2s", "segments": "7"}})
	for i, c := range all {
		t.Run(fmt.Sprint(c.Policy, "/", c.Eviction), func(t *testing.T) {
			for seed := uint64(4 * i); seed < uint64(4*i+4); seed++ {
				if first, second := randomRun(t, c, seed), randomRun(t, c, seed); first != second {
					t.Errorf("seed %d gave %s, and then %s", seed, first, second)
				}
			}
		})
	}
}
