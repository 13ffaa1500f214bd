package traffic

import (
	"cmp"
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
				if slices.Equal(all, requests(t, s, 2)) {
					t.Error("two seeds give the same requests")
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
