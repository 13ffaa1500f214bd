package traffic

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestEveryArrivalsGivesTheStatedRequests(t *testing.T) {
	file := testenv.Write(t, "trace", strings.Repeat("1\n2\n3\n4\n5\n", 1000))
	for _, arrivals := range []string{"poisson", "constant", "uniform", "sequential", "closed"} {
		for _, kind := range []Workload{{Kind: "zipf"}, {Kind: "pareto"}, {File: file}} {
			t.Run(arrivals+" "+cmp.Or(kind.Kind, "trace"), func(t *testing.T) {
				w := kind
				w.Arrivals, w.Warmup.Requests, w.Requests, w.Users = arrivals, 1001, n64(3001), &Users{Each: "2..9"}
				s := open(t, Catalog{}, w, 7)
				all := requests(t, s, 1)
				if len(all) != 4002 || count(all, counted) != 3001 || s.Info().Requests != 4002 || s.Info().Interests != 4002 {
					t.Errorf("%d requests, %d counted, forecast %+v", len(all), count(all, counted), s.Info())
				}
				if !s.Info().Closed {
					if !slices.IsSortedFunc(all, func(a, b Request) int { return cmp.Compare(a.At, b.At) }) {
						t.Error("times go back")
					}
					testenv.Near(t, "the span", all[4001].At.Seconds(), 4.002, 0.25)
				}
				// Consumers that take turns at a trace, one request each, leave nothing to chance.
				if fixed := arrivals == "sequential" && kind.File != ""; slices.Equal(all, requests(t, s, 2)) != fixed {
					t.Errorf("whether two seeds give the same requests is not %v", fixed)
				}
				c, resolved := s.Resolved()
				again := open(t, c, resolved, 7)
				if !slices.Equal(all, requests(t, again, 1)) || again.Info().Digest != s.Info().Digest {
					t.Error("the resolved sections give other requests")
				}
			})
		}
	}
}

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

func anyNext(s *Source) func(*Request) bool {
	if loops := s.Loops(1); loops != nil {
		return func(r *Request) bool { return loops.Next(0, r) }
	}
	return s.Stream(1).Next
}

func TestARequestAllocatesNothing(t *testing.T) {
	for name, source := range endless(t) {
		next, r := anyNext(source()), new(Request)
		thousand := func() {
			for range 1000 {
				if !next(r) {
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
			next, r := anyNext(s), new(Request)
			for b.Loop() {
				if !next(r) {
					next = anyNext(s)
				}
			}
		})
	}
}
