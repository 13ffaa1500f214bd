package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// scenarioOutline is the little that a report reads from the resolved scenario. A swept key is not in its
// section there, and so is empty here.
type scenarioOutline struct {
	Catalog  struct{ Objects int }
	Workload struct {
		Kind, Alpha, File, Arrivals, Window string
		Classes                             []struct{ Name string }
	}
	Cache struct {
		Size, Total string
		Overrides   []struct{ At []string }
	}
}

// readOutline gives an empty outline for a text that it cannot read, since the report can do without.
func readOutline(text string) *scenarioOutline {
	s := new(scenarioOutline)
	if yaml.Unmarshal([]byte(text), s) != nil {
		return new(scenarioOutline)
	}
	return s
}

// closedLoop reports whether a run was a closed loop. Results of the first release say so only in the swept
// values or in the scenario's text.
func (s *scenarioOutline) closedLoop(run *Run) bool {
	if run.ClosedLoop || run.Build != "" {
		return run.ClosedLoop
	}
	arrivals := cmp.Or(string(run.Params["workload.arrivals"]), s.Workload.Arrivals)
	return arrivals == "closed" || arrivals == "sequential"
}

// adaptive reports whether a run's consumers adapted their windows.
func (s *scenarioOutline) adaptive(run *Run) bool {
	window := strings.ToLower(cmp.Or(string(run.Params["workload.window"]), s.Workload.Window))
	return window == "aimd" || window == "cubic"
}

// facts describes the requests and the caches in a few words each.
func (s *scenarioOutline) facts() []string {
	requests := plain.Capital(s.Workload.Kind)
	if s.Workload.Alpha != "" {
		requests += " (exponent " + s.Workload.Alpha + ")"
	}
	switch w := s.Workload; {
	case w.File != "":
		requests = "trace " + w.File[strings.LastIndexAny(w.File, `/\`)+1:]
	case len(w.Classes) > 1:
		requests = fmt.Sprintf("%d classes of traffic", len(w.Classes))
	case s.Catalog.Objects > 0 && requests != "":
		requests += " over " + plain.Count(s.Catalog.Objects, "object")
	}
	size, per := cmp.Or(s.Cache.Size, s.Cache.Total), " per cache"
	if s.Cache.Size == "" {
		per = " cached in all"
	}
	if _, kind := quantity(size); kind != "" {
		size += map[quantityKind]string{plainNumber: " chunks", percentage: " of the catalogue"}[kind] + per
	}
	return slices.DeleteFunc([]string{requests, size}, func(fact string) bool { return fact == "" })
}
