package report

// A policy's colour follows from its name, and not from its place in the scenario. It is therefore the same in
// every report and plot, unless two names in one report would get the same.

import (
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/report/internal/render"
)

// usualPlaces gives well-known names their places among the styles. Policies, evictions and estimators are
// seldom in one chart, so each kind has the clearest colours.
var usualPlaces = map[string]int{
	"lce": 0, "lcd": 1, "wave": 2, "abc": 3, "fgpc": 4, "fix": 5, "probcache": 6, "mpc": 7, "centrality": 8, "cl4m": 8, "none": 9,
	"edge": 10, "unicache": 11, "dfgpc": 12, "popularity": 13, "cdn": 14, "hash": 15,

	"lru": 0, "fifo": 1, "lfu": 2, "random": 3, "s3fifo": 4, "sieve": 5, "arc": 6, "slru": 7, "clock": 8, "lrfu": 10,

	"cs": 6, "cm": 2, "os": 5, "oa": 3,
}

// styles gives out a style for each name, and no colour twice while there are others.
type styles struct{ places map[string]int }

// newStyles serves well-known names first and the others alphabetically, so the order of the names does not
// matter.
func newStyles(names []string) *styles {
	s := &styles{places: map[string]int{}}
	for _, wellKnown := range []bool{true, false} {
		for _, name := range slices.Sorted(slices.Values(names)) {
			if _, known := preferredPlace(name); known == wellKnown {
				s.of(name)
			}
		}
	}
	return s
}

// preferredPlace takes "lce fifo", the label of lce when evictions are compared, for "fifo".
func preferredPlace(name string) (place int, wellKnown bool) {
	if place, found := usualPlaces[strings.TrimPrefix(strings.ToLower(name), "lce ")]; found {
		return place, true
	}
	return int(xxhash.Sum64String(name) % uint64(render.Colours)), false
}

func (s *styles) has(name string) bool { _, given := s.places[name]; return given }

// of returns a name's style. A new name gets the one that it prefers, or else the next that is free.
func (s *styles) of(name string) render.Style {
	if !s.has(name) {
		taken := map[int]bool{}
		for _, place := range s.places {
			taken[place] = true
		}
		place, _ := preferredPlace(name)
		round := len(s.places) / render.Colours * render.Colours
		for taken[round+place] {
			place = (place + 1) % render.Colours
		}
		s.places[name] = round + place
	}
	return render.NthStyle(s.places[name])
}
