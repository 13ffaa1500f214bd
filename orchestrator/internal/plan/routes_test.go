package plan_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/topo"
)

// randomScenario has a producer and a consumer at each of 25 routers, and a link event in each of 12 seconds.
func randomScenario(seed uint64) string {
	r := rand.New(rand.NewPCG(seed, 0))
	var ends, links, events []string
	for i := 1; i < 25; i++ {
		for _, j := range r.Perm(i)[:min(i, 1+r.IntN(2))] {
			ends = append(ends, fmt.Sprintf("[r%d, r%d]", i, j))
			extra := []string{"", fmt.Sprintf(", weight: %d", 1+r.IntN(3)), fmt.Sprintf(", rate: %dMbps", 1+r.IntN(9))}[seed%3]
			links = append(links, fmt.Sprintf("{between: %s, delay: %dms%s},", ends[len(ends)-1], 50*r.IntN(4), extra))
		}
	}
	ends = append(ends[:6], "[r1, producer-r1]", "[r2, consumer-r2]")
	for second := 1; second <= 12; second++ {
		change := []string{"state: down", "state: up", "delay: 0ms", "delay: 300ms"}[r.IntN(4)]
		events = append(events, fmt.Sprintf("{at: %ds, link: %s, %s},", second, ends[r.IntN(len(ends))], change))
	}
	return fmt.Sprintf("topology: {producers: all, consumers: all, links: %v}\ncatalog: {size: 1000B}\npolicies: [lce]\nevents: %v", links, events)
}

// The planner takes trees over from one event to the next, and skips most producers when it looks for
// the longest round trip. This test finds every path anew after every event.
func TestShortCutsChangeNoRouteAndNoTimeout(t *testing.T) {
	for seed := range uint64(18) {
		run := &plantest.New(t, randomScenario(seed)).Runs[0]
		var longest time.Duration
		for second := range 13 {
			all := after(run, time.Duration(second)*time.Second)
			network, down := topo.Network{Nodes: run.Network.Nodes, Links: append([]topo.Link{}, run.Network.Links...)}, make([]bool, len(run.Network.Links))
			for _, n := range all {
				for _, face := range n.Faces {
					network.Links[face.Link].Delay, down[face.Link] = face.Delay, face.Down
				}
			}
			for share, producer := range each(all, topo.Producer, func(n node.Config) int { return n.ID }) {
				first, _ := network.ShortestPaths(producer, down)
				for id, n := range all {
					face := n.Routes.Producers[share]
					if (face == node.Here) != (id == producer) || face < 0 && first[id] >= 0 || face >= 0 && n.Faces[face].Link != first[id] {
						t.Fatalf("seed %d, second %d: %s has face %d towards %s, but link %d is the shortest", seed, second, n.Name, face, all[producer].Name, first[id])
					}
					var trip time.Duration
					for at := id; n.Role == topo.Consumer && first[at] >= 0; at = network.Links[first[at]].Other(at) {
						l := network.Links[first[at]]
						if trip += 2 * l.Delay; l.Rate > 0 {
							trip += time.Duration(8000 / l.Rate * 1e9)
						}
					}
					longest = max(longest, trip)
				}
			}
		}
		want := max(time.Second, (4*longest.Round(time.Microsecond) + time.Millisecond - 1).Truncate(time.Millisecond))
		wantEqual(t, fmt.Sprint("the time-out under seed ", seed), run.Nodes()[0].Consumer.Timeout, want)
	}
}
