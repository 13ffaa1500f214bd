package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
)

func BenchmarkPlan(b *testing.B) {
	numbers := func(n int) (list string) {
		for i := range n {
			list += fmt.Sprintf("%d, ", i+1)
		}
		return list
	}
	var links strings.Builder
	for i := range 999 {
		fmt.Fprintf(&links, "[r%d, r%d], ", i/2, i+1)
	}
	for name, yaml := range map[string]string{
		"1000 nodes":             "topology: {name: grid, params: {rows: 25, columns: 20}, consumers: all}\npolicies: [lce, centrality]",
		"10000 runs":             "topology: {name: exodus}\npolicies: [lce, centrality]\nsweep: {cache.size: [" + numbers(500) + "], workload.q: [" + numbers(10) + "]}",
		"1000 points, big links": "topology: {links: [" + links.String() + "]}\nsweep: {cache.total: [" + numbers(1000) + "]}",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				plantest.New(b, yaml).Runs[0].Nodes()
			}
		})
	}
}
