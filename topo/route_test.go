package topo_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

func TestRoutes(t *testing.T) {
	for _, c := range []struct {
		name, file, down, want string
		cost                   float64
	}{
		{"least delay", "a z 5ms\na b 2ms\nb z 2ms", "", "a b z", 4},
		{"weight before delay", "a z 5ms cost=1\na b 1ms cost=1\nb z 1ms cost=1", "", "a z", 1},
		{"a tie goes to fewest hops", "a b 1ms\nb z 3ms\na z 4ms", "", "a z", 4},
		{"then to the earlier router", "c z 3ms\nb z 1ms\na b 3ms\na c 1ms", "", "a c z", 4},
		{"decimals tie exactly", "a b 0.1\nb z 0.7\na z 0.8", "", "a z", 0.8},
		{"links without delay", "a b 0ms\nb c 0ms\nc a 0ms\nc z 0ms", "", "a c z", 0},
		{"fewer hops found late, over links without delay", "z p 0ms\np q 0ms\nq r 0ms\nr u 2ms\nr m 2ms\nz s 1ms\ns t 1ms\nt m 0ms\nm a 1ms\nu a 1ms", "", "a m t s z", 3},
		{"round a link that is down", "a z 1ms\na b 2ms\nb z 2ms", "a z", "a b z", 4},
		{"cut off", "a b\nb z", "b z", "a", math.Inf(1)},
	} {
		t.Run(c.name, func(t *testing.T) {
			n := build(t, topo.Spec{File: testenv.Write(t, "net", c.file)})
			down := make([]bool, len(n.Links))
			if a, b, ok := strings.Cut(c.down, " "); ok {
				down[between(t, n, a, b)] = true
			}
			link, cost := n.ShortestPaths(index(t, n, "z"), down)
			start, path := index(t, n, "a"), "a"
			for at := start; link[at] >= 0; {
				at = n.Links[link[at]].A + n.Links[link[at]].B - at
				path += " " + n.Nodes[at].Name
			}
			if path != c.want || cost[start] != c.cost {
				t.Errorf("the path is %s at a cost of %v, want %s at %v", path, cost[start], c.want, c.cost)
			}
		})
	}
}

// randomNetwork is sparse enough to have leaves, ties and several parts.
func randomNetwork(t *rapid.T) *topo.Network {
	n := &topo.Network{Nodes: make([]topo.Node, rapid.IntRange(1, 40).Draw(t, "routers"))}
	for a := 1; a < len(n.Nodes); a++ {
		for _, b := range rapid.SliceOfNDistinct(rapid.IntRange(0, a-1), 0, min(a, 2), rapid.ID).Draw(t, "neighbours") {
			n.Links = append(n.Links, topo.Link{A: a, B: b, Delay: time.Duration(rapid.IntRange(0, 2).Draw(t, "delay")) * time.Millisecond})
		}
	}
	return n
}

// Routes are the shortest if each costs what it says and no link offers a cheaper one.
func TestRoutesAreShortest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := randomNetwork(t)
		goal := rapid.IntRange(0, len(n.Nodes)-1).Draw(t, "goal")
		link, cost := n.ShortestPaths(goal, nil)
		for _, l := range n.Links {
			if min(cost[l.A], cost[l.B])+float64(l.Delay.Milliseconds()) < max(cost[l.A], cost[l.B]) {
				t.Fatalf("%+v is a short cut", l)
			}
		}
		for start := range n.Nodes {
			at, walked := start, 0.0
			for hops := 0; link[at] >= 0 && hops < len(n.Nodes); hops++ {
				l := n.Links[link[at]]
				at, walked = l.A+l.B-at, walked+float64(l.Delay.Milliseconds())
			}
			if at != goal {
				walked = math.Inf(1)
			}
			if walked != cost[start] {
				t.Fatalf("the path from %d costs %v, not %v", start, walked, cost[start])
			}
		}
	})
}

// Each node's next hop must be its best neighbour: least cost, then fewest hops, then lowest index.
// Links of zero delay make many ties.
func TestRoutesBreakTiesAsDocumented(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := randomNetwork(t)
		goal := rapid.IntRange(0, len(n.Nodes)-1).Draw(t, "goal")
		link, cost := n.ShortestPaths(goal, nil)
		hops := func(at int) (count int) {
			for ; link[at] >= 0; count++ {
				at = n.Links[link[at]].Other(at)
			}
			return count
		}
		for _, l := range n.Links {
			for _, at := range []int{l.A, l.B} {
				if link[at] < 0 || cost[l.Other(at)]+float64(l.Delay.Milliseconds()) != cost[at] {
					continue
				}
				chosen, other := n.Links[link[at]].Other(at), l.Other(at)
				if hops(other) < hops(chosen) || hops(other) == hops(chosen) && other < chosen {
					t.Fatalf("node %d goes by %d, but %d wins the tie", at, chosen, other)
				}
			}
		}
	})
}
