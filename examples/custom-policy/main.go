// Custom-policy is the whole of cachenet with one more policy, spaced.
package main

import (
	"log"

	"github.com/cachenet/cachenet/cli"
	"github.com/cachenet/cachenet/policy"
)

// spaced fills a cache that has room, and otherwise leaves copies gap caches apart.
type spaced struct {
	policy.Base
	node *policy.Node
	gap  int
}

// Keep uses the Data's per-hop value to count the caches since the last copy.
func (s *spaced) Keep(_ *policy.Interest, data *policy.Data) bool {
	cache := s.node.Cache
	full := cache.Used()+cache.Units(data.Size) > cache.Capacity()
	if data.Value++; full && int(data.Value) < s.gap {
		s.node.Count("passed", 1)
		return false
	}
	data.Value = 0
	return true
}

func policies() *policy.Registry {
	reg := policy.Builtin()
	err := reg.Add(policy.Definition{
		Name:    "spaced",
		Summary: "full caches keep copies a fixed number of caches apart",
		Params:  []policy.Param{policy.Integer("gap", 2, 1, 100, "the caches from one copy to the next")},
		New: func(n *policy.Node, v policy.Values) policy.Policy {
			return &spaced{node: n, gap: v.Integer("gap")}
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	return reg
}

func main() { cli.Main(cli.WithPolicies(policies())) }
