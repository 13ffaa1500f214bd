package topo_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*y })
}

//	             b
//	           /   \
//	producer-a       d - e - consumer
//	           \   /
//	             c
//
// Each of b and c has one of the two paths for the 2 x 3 pairs across the square. The two paths
// between b and c cross a and d.
func TestCentralityOfADiamond(t *testing.T) {
	n := build(t, topo.Spec{Links: links("a-b a-c b-d c-d d-e"), Producers: []string{"a"}, Consumers: []string{"e"}})
	for metric, want := range map[string][]float64{ // a, b, c, d, e, producer, consumer
		"degree":       {3, 2, 2, 3, 2, 1, 1},
		"betweenness":  {5.5, 3, 3, 8.5, 5, 0, 0},
		"stress":       {9, 6, 6, 13, 7, 0, 0},
		"closeness":    {1. / 12, 1. / 11, 1. / 11, 1. / 10, 1. / 13, 1. / 17, 1. / 18},
		"eccentricity": {4, 3, 3, 3, 4, 5, 5},
		"Graph":        {1. / 4, 1. / 3, 1. / 3, 1. / 3, 1. / 4, 1. / 5, 1. / 5},
	} {
		if got, err := n.Centrality(metric); err != nil || !near(got, want) {
			t.Errorf("%s is %v (%v), want %v", metric, got, err, want)
		}
	}
	_, err := n.Centrality("betweeness")
	testenv.Refused(t, err, `did you mean "betweenness"`)
}

// byDefinition counts shortest paths as walks of growing length, pair by pair.
func byDefinition(n *topo.Network) map[string][]float64 {
	size := len(n.Nodes)
	hops, paths := make([][]float64, size), make([][]float64, size)
	for s := range size {
		hops[s], paths[s] = slices.Repeat([]float64{math.Inf(1)}, size), make([]float64, size)
		hops[s][s], paths[s][s] = 0, 1
		for length := 0.0; length < float64(size); length++ {
			for _, l := range n.Links {
				for _, way := range [][2]int{{l.A, l.B}, {l.B, l.A}} {
					if from, to := way[0], way[1]; hops[s][from] == length && hops[s][to] > length {
						hops[s][to], paths[s][to] = length+1, paths[s][to]+paths[s][from]
					}
				}
			}
		}
	}
	want := map[string][]float64{}
	for v := range size {
		var betweenness, stress, total, farthest, closeness float64
		for s := range size {
			if paths[v][s] == 0 || s == v {
				continue
			}
			total, farthest = total+hops[v][s], max(farthest, hops[v][s])
			closeness = 1 / total
			for e := range s {
				if through := paths[v][s] * paths[v][e]; e != v && through > 0 && hops[v][s]+hops[v][e] == hops[s][e] {
					betweenness, stress = betweenness+through/paths[s][e], stress+through
				}
			}
		}
		for metric, score := range map[string]float64{"betweenness": betweenness, "stress": stress, "closeness": closeness, "eccentricity": farthest} {
			want[metric] = append(want[metric], score)
		}
	}
	return want
}

func TestCentralityMeetsItsDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := randomNetwork(t)
		for metric, want := range byDefinition(n) {
			if got, err := n.Centrality(metric); err != nil || !near(got, want) {
				t.Fatalf("%s is %v (%v), want %v", metric, got, err, want)
			}
		}
	})
}

// A policy compares scores, so rounding must not part routers that mirror each other.
func TestMirroredRoutersTie(t *testing.T) {
	const side = 12
	spec := named("grid rows=12 columns=12")
	spec.Producers = []string{"all"}
	score, err := build(t, spec).Centrality("betweenness")
	if err != nil {
		t.Fatal(err)
	}
	for r := range side * side {
		if across, opposite := r%side*side+r/side, side*side-1-r; score[r] != score[across] || score[r] != score[opposite] {
			t.Fatalf("router %d scores %v, and its mirror images %v and %v", r, score[r], score[across], score[opposite])
		}
	}
}

func TestCenter(t *testing.T) {
	n := build(t, named("line routers=7"))
	for want, among := range map[int][]int{3: {0, 1, 2, 3, 4, 5, 6}, 5: {0, 4, 5, 6}, 2: {2, 1}, -1: nil} {
		if got := n.Center(among); got != want {
			t.Errorf("the center of %v is %d, want %d", among, got, want)
		}
	}
}

// The line is long enough that every shard runs several batches of searches.
func TestCentralityOfALongLine(t *testing.T) {
	const routers = 2500
	n := build(t, named(fmt.Sprint("line routers=", routers)))
	want := map[string][]float64{}
	for r := range routers {
		before, after := float64(r+1), float64(routers-r) // with the consumer and the producer
		want["betweenness"] = append(want["betweenness"], before*after)
		want["closeness"] = append(want["closeness"], 2/(before*(before+1)+after*(after+1)))
		want["eccentricity"] = append(want["eccentricity"], max(before, after))
	}
	for metric := range want {
		if got, err := n.Centrality(metric); err != nil || !near(got[:routers], want[metric]) {
			t.Errorf("%s is wrong (%v)", metric, err)
		}
	}
}
