package traffic

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// endless is a workload of each sort that costs something else for each request.
func endless(t testing.TB) map[string]func() *Source {
	with := func(c Catalog, w Workload) func() *Source {
		w.Requests = n64(1e11)
		return func() *Source { return open(t, c, w, 20) }
	}
	varied := &Sizes{Distribution: "lognormal", Mean: bytesOf(1e4), Deviation: bytesOf(1e4)}
	return map[string]func() *Source{
		"zipf":       with(Catalog{}, Workload{}),
		"zipf 1e5":   with(Catalog{Objects: n64(1e5)}, Workload{}),
		"zipf 1e8":   with(Catalog{Objects: n64(1e8)}, Workload{}),
		"sizes":      with(Catalog{Size: varied, Chunk: bytesOf(1000)}, Workload{}),
		"uniform":    with(Catalog{}, Workload{Kind: "pareto", Popularity: Popularity{Split: "consumer"}, Arrivals: "uniform", Users: &Users{Each: "25"}}),
		"classes":    with(Catalog{}, Workload{Classes: []Class{{}, {Kind: "pareto"}}}),
		"shift":      with(Catalog{}, Workload{Shift: &Shift{Every: Extent{Requests: 100}}}),
		"sequential": with(Catalog{}, Workload{Arrivals: "sequential"}),
		"trace": func() *Source {
			var text strings.Builder
			for i := range 200_000 {
				fmt.Fprintln(&text, i/10, i*i%99991, 1000+i%99)
			}
			return open(t, Catalog{}, Workload{File: testenv.Write(t, "trace", text.String())}, 20)
		},
	}
}

func anyStream(s *Source) *Stream {
	if st, _ := s.Loop(1, 0); st != nil {
		return st
	}
	return s.Stream(1)
}

func TestARequestAllocatesNothing(t *testing.T) {
	for name, source := range endless(t) {
		st, r := anyStream(source()), new(Request)
		thousand := func() {
			for range 1000 {
				if !st.Next(r) {
					t.Fatal(name, "ended")
				}
			}
		}
		if n := testing.AllocsPerRun(20, thousand); n > 0 {
			t.Errorf("%s allocates %v times in 1,000 requests", name, n)
		}
	}
}

func BenchmarkNext(b *testing.B) {
	for name, source := range endless(b) {
		s := source()
		b.Run(name, func(b *testing.B) {
			st, r := anyStream(s), new(Request)
			for b.Loop() {
				if !st.Next(r) {
					st = anyStream(s)
				}
			}
		})
	}
}
