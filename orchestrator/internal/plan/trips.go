package plan

// A round trip is the time that an Interest and its Data take between a consumer and an end, which is
// an origin or a server. It is in seconds, with every queue empty.

import (
	"fmt"
	"math"
	"slices"

	"github.com/cachenet/cachenet/topo"
)

type tripKey struct {
	chunk   int64
	servers string
	floor   float64
}

// crossings returns each link's part in a round trip: its delay twice, and once the time to send a chunk.
func (s *state) crossings(chunk int64) []float64 {
	times := make([]float64, len(s.now))
	for i := range times {
		l := &s.now[i]
		if times[i] = 2 * l.Delay.Seconds(); l.Rate != 0 {
			times[i] += 8 * float64(chunk) / l.Rate
		}
	}
	return times
}

// sumAlong sets each node's sum to that of the weights of the links on its path in a tree.
func sumAlong(t *tree, weights, sums []float64) {
	clear(sums)
	for _, id := range t.Order {
		if link := t.Link[id]; link >= 0 {
			sums[id] = weights[link] + sums[t.Next[id]]
		}
	}
}

// meanTrip is the mean round trip at the start of a run.
func (s *schedule) meanTrip(chunk int64, servers []int) float64 {
	mean, _ := s.mean.get(tripKey{chunk: chunk, servers: fmt.Sprint(servers)}, func() (mean float64, _ error) {
		var scratch tree
		ends, crossings, trips := slices.Concat(s.start.origins, servers), s.start.crossings(chunk), make([]float64, len(s.start.Nodes))
		for _, end := range ends {
			sumAlong(s.start.borrow(end, &scratch), crossings, trips)
			for _, c := range s.start.consumers {
				mean += trips[c] / float64(len(ends)*len(s.start.consumers))
			}
		}
		return mean, nil
	})
	return mean
}

// longestTrip is the longest round trip at any time of a run, or floor if that is longer.
func (s *schedule) longestTrip(chunk int64, servers []int, floor float64) float64 {
	longest, _ := s.longest.get(tripKey{chunk, fmt.Sprint(servers), floor}, func() (float64, error) {
		longest, ends := floor, slices.Concat(s.start.origins, servers)
		for now := range s.states {
			longest = now.longestTrip(now.crossings(chunk), ends, longest)
		}
		return longest, nil
	})
	return longest
}

// longestTrip is the longest round trip to any of some ends, or longest if that is longer.
//
// A tree for each of thousands of ends takes seconds, so it skips the ends that cannot give the longest,
// as in Takes and Kosters, "Determining the diameter of small world networks" (2011). No shortest path
// costs more than the detour through another end's router, so each tree gives bounds for all other ends.
func (s *state) longestTrip(crossings []float64, ends []int, longest float64) float64 {
	// No path between routers adds more to a round trip than pace times its cost.
	var pace float64
	for i := range len(s.now) - len(s.producers) - len(s.consumers) {
		if crossings[i] > 0 {
			pace = max(pace, crossings[i]/leastCost(&s.now[i]))
		}
	}
	// An end's longest trip is at most its ceiling. remoteness only guides the order of the search.
	type candidate struct {
		end                 int
		ceiling, remoteness float64
	}
	open := make([]candidate, len(ends))
	for i, end := range ends {
		open[i] = candidate{end: end, ceiling: math.Inf(1)}
	}
	var scratch tree
	trips := make([]float64, len(s.Nodes))
	for next, turn := 0, 0; len(open) > 0; turn++ {
		end := open[next].end
		open = slices.Delete(open, next, next+1)
		t := s.borrow(end, &scratch)
		sumAlong(t, crossings, trips)
		for _, c := range s.consumers {
			longest = max(longest, trips[c])
		}
		if next = 0; end == anyProducer || math.IsInf(pace, 1) || math.IsInf(t.Cost[s.Nodes[end].Router], 1) || turn > maxBounding {
			continue
		}
		// reach bounds the part of a round trip between a node and this end's router.
		reach := func(id int) float64 {
			n := &s.Nodes[id]
			if math.IsInf(t.Cost[id], 1) {
				return math.Inf(1)
			}
			between := pace * (t.Cost[n.Router]*(1+slack) - t.Cost[s.Nodes[end].Router])
			if n.Role != topo.Router {
				between += crossings[s.links[id][0]]
			}
			return between
		}
		var farthest float64
		for _, c := range s.consumers {
			if t.Link[c] >= 0 {
				farthest = max(farthest, reach(c))
			}
		}
		remaining := open[:0]
		for _, c := range open {
			if c.end != anyProducer {
				own := reach(c.end)
				c.ceiling, c.remoteness = min(c.ceiling, (farthest+own)*(1+slack)), max(c.remoteness, own, farthest-own)
			}
			if c.ceiling <= longest {
				continue
			}
			// A remote end raises longest, and a central one lowers the ceilings, so they take turns.
			if remaining = append(remaining, c); turn%2 == 0 && c.ceiling > remaining[next].ceiling || turn%2 == 1 && c.remoteness < remaining[next].remoteness {
				next = len(remaining) - 1
			}
		}
		open = remaining
	}
	return longest
}

// maxBounding is how many trees give bounds. Where so many leave ends open, as on a ring, more would not help.
const maxBounding = 200
