package estimator

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMeterSumsClosedEntries(t *testing.T) {
	var m Meter
	for _, others := range []int{0, 3, 9} {
		m.Observe(key(1, 70))
		ticket := m.Open()
		for range others {
			m.Observe(key(2, 1))
		}
		if others < 9 {
			m.Close(ticket)
		} else {
			m.Drop(ticket)
		}
	}
	samples := m.Samples()
	got, want := *samples.Chunks.at(key(1, 70)), Values{CS: 1 + 0.25, CM: 1 + 1.0/3, OS: 1 + 0.25, OA: 1 + 0.5}
	if got.Entries != 2 || !alike(got.Sum, want) {
		t.Errorf("got %v, want %v from 2 entries", got, want)
	}
}

// The runs are long enough for many batches, and for windows of several hundred Interests.
func TestMeterAndCounterAgainstBruteForce(t *testing.T) {
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 1))
		var m Meter
		var counter Counter
		var seen []Chunk
		var tickets []uint64
		want, requests := map[Chunk]Sample{}, map[Chunk]uint32{}
		closeSome := func() {
			for len(tickets) > int(seed*seed*4) {
				i := random.IntN(len(tickets))
				life := seen[tickets[i]-1:]
				s := want[life[0]]
				for k, v := range bruteForce(life) {
					s.Sum[k] += v
				}
				s.Entries++
				want[life[0]] = s
				m.Close(tickets[i])
				tickets = slices.Delete(tickets, i, i+1)
			}
		}
		for range 20_000 {
			c := key(random.Uint64N(1+random.Uint64N(50)), 1+random.Uint32N(1+random.Uint32N(150)))
			seen = append(seen, c)
			requests[c]++
			counter.Add(c)
			// An entry may end between an Interest's arrival and the entry that it makes.
			if m.Observe(c); random.IntN(2) == 0 {
				closeSome()
			}
			if random.IntN(3) > 0 {
				tickets = append(tickets, m.Open())
			}
		}
		samples, counts := m.Samples(), counter.Counts()
		for c, n := range requests {
			got, w := *samples.Chunks.at(c), want[c]
			if got.Entries != w.Entries || !slices.EqualFunc(got.Sum[:], w.Sum[:], func(x, y float64) bool { return math.Abs(x-y) < 1e-9 }) {
				t.Fatalf("seed %d, %v: got %v, want %v", seed, c, got, w)
			}
			if got := *counts.Chunks.at(c); got != n {
				t.Fatalf("seed %d, %v: counted %d, want %d", seed, c, got, n)
			}
		}
	}
}
