package estimator

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func key(object uint64, index uint32) Chunk { return Chunk{Object: object, Index: index} }

// bruteForce counts the Interests of one entry's life, its own first.
func bruteForce(life []Chunk) Values {
	chunks, objects, most := map[Chunk]float64{}, map[uint64]float64{}, 0.0
	for _, c := range life {
		chunks[c]++
		objects[c.Object]++
		most = max(most, chunks[c])
	}
	all, chunk, object := float64(len(life)), chunks[life[0]], objects[life[0].Object]
	return Values{CS: chunk / all, CM: chunk / most, OS: object / all, OA: object / (all / float64(len(objects)))}
}

func alike(a, b Values) bool {
	return slices.EqualFunc(a[:], b[:], func(x, y float64) bool { return math.Abs(x-y) < 1e-12 })
}

// Ioannou and Weber's example: 10 requests of 1,000, where the most requested chunk has 50.
func TestThePapersExample(t *testing.T) {
	var w Window
	w.Observe(key(1, 1))
	ticket := w.Open()
	for i := range uint32(999) {
		switch {
		case i < 9:
			w.Observe(key(1, 1))
		case i < 59:
			w.Observe(key(1, 2))
		default:
			w.Observe(key(2+uint64(i%19), i))
		}
	}
	if got, want := w.Estimate(ticket), (Values{CS: 0.01, CM: 0.2, OS: 0.06, OA: 1.2}); !alike(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWindowAgainstBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		objects, chunks, mostPending := 1+random.Uint64N(40), 1+random.Uint32N(5), 1+random.IntN(40)
		// Interests are told apart by the low 32 bits of their numbers, which wrap here.
		const start = 1<<32 - 1000
		w := Window{forgotten: start, latest: start}
		var seen []Chunk
		var tickets []uint64
		for range 2000 {
			c := key(random.Uint64N(1+random.Uint64N(objects)), 1+random.Uint32N(chunks))
			seen = append(seen, c)
			if w.Observe(c); random.IntN(2) == 0 {
				tickets = append(tickets, w.Open())
			}
			for len(tickets) > 0 && (len(tickets) > mostPending || random.IntN(4) == 0) {
				i := random.IntN(len(tickets))
				if got, want := w.Estimate(tickets[i]), bruteForce(seen[tickets[i]-start-1:]); !alike(got, want) {
					t.Fatalf("seed %d, Interest %d: got %v, want %v", seed, len(seen), got, want)
				}
				w.Drop(tickets[i])
				tickets = slices.Delete(tickets, i, i+1)
			}
		}
	}
}

func TestWindowForgetsWhatNoEntryNeeds(t *testing.T) {
	var w Window
	for i := range uint64(10_000) {
		w.Observe(key(i/3, 1+uint32(i%2)))
		if ticket := w.Open(); ticket > 5 {
			w.Drop(ticket - 5)
		}
	}
	if len(w.ring) > 16 || w.chunks.Len() > 6 || w.objects.Len() > 6 {
		t.Errorf("with 6 entries pending it has room for %d Interests, and knows %d chunks and %d objects",
			len(w.ring), w.chunks.Len(), w.objects.Len())
	}
}
