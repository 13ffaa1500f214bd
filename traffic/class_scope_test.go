package traffic

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestAClassKeepsToItsConsumersAndItsTime(t *testing.T) {
	junk := Class{Name: "junk", Weight: new(3.0), At: []string{"r1"}, Start: new(seconds(30)), Stop: new(seconds(60)), Catalog: Catalog{Objects: n64(1)}}
	for _, arrivals := range []string{"poisson", "constant", "uniform"} {
		w := Workload{Arrivals: arrivals, Duration: new(seconds(90)), Speedup: new(10.0), Classes: []Class{{Name: "usual"}}}
		plain := requests(t, open(t, Catalog{}, w, 2), 1)
		w.Classes = append(w.Classes, junk)
		s := open(t, Catalog{}, w, 2)
		all := requests(t, s, 1)
		if !slices.EqualFunc(all, plain, func(a, b Request) bool { return a.At == b.At && a.Consumer == b.Consumer }) {
			t.Errorf("%s: the class changed who asks when", arrivals)
		}
		inScope := func(r Request) bool { return r.Consumer == 1 && r.At >= 3*time.Second && r.At <= 6*time.Second }
		// Half of the users give it 3/4 of their requests.
		if n := count(all, func(r Request) bool { return r.Class == 1 && (!inScope(r) || r.Share != 0.375) }); n > 0 {
			t.Errorf("%s: %d requests for junk are out of its scope, or have the wrong share", arrivals, n)
		}
		n := float64(count(all, inScope))
		testenv.Near(t, arrivals+": junk's share", float64(count(all, func(r Request) bool { return r.Class == 1 }))/n, 0.75, 4*math.Sqrt(0.75*0.25/n))
		if bounds, _ := s.Bounds(t.Context(), 10, false, true); bounds != nil {
			t.Errorf("models of steady traffic are offered: %v", bounds)
		}
	}
}

// One of four consumers has a class for 30 s, and so makes 250 requests per second.
func TestAConsumerWithoutAClassIsSilent(t *testing.T) {
	only := []Class{{At: []string{"consumer-r2"}, Start: new(seconds(30)), Stop: new(seconds(60))}}
	for _, row := range []struct {
		workload      Workload
		counted, span float64
		note          string
	}{
		{Workload{Duration: new(seconds(90))}, 7500, 60, ""},
		{Workload{Duration: new(seconds(10)), Warmup: Extent{Time: seconds(40)}, Arrivals: "constant"}, 2500, 50, ""},
		{Workload{Requests: n64(2500), Warmup: Extent{Requests: 2500}}, 2500, 50, ""},
		{Workload{Requests: n64(1e6)}, 7500, 60, "stops at 1m0s, after about 7500"},
	} {
		row.workload.Classes = only
		s := open(t, Catalog{}, row.workload, 4)
		all, info := requests(t, s, 1), s.Info()
		if n := count(all, func(r Request) bool { return r.Consumer != 2 || r.At < 30*time.Second }); n > 0 {
			t.Errorf("%d requests are out of the class's scope", n)
		}
		testenv.Near(t, "counted requests", float64(count(all, counted)), row.counted, 4*math.Sqrt(row.counted))
		testenv.Near(t, "expected requests", float64(info.Requests), float64(len(all)), 350)
		testenv.Near(t, "the last request's time", all[len(all)-1].At.Seconds(), row.span, 1.2)
		testenv.Near(t, "the expected span", info.Span.Seconds(), row.span, 1e-6)
		if notes := strings.Join(info.Notes, "\n"); !strings.Contains(notes, row.note) || row.note == "" && notes != "" {
			t.Errorf("the notes are %q, want %q", notes, row.note)
		}
	}
}

func TestClassesAtConsumersInClosedLoops(t *testing.T) {
	w := Workload{Arrivals: "closed", Requests: n64(100), Classes: []Class{{At: []string{"r0"}}, {At: []string{"r1"}}}}
	all := requests(t, open(t, Catalog{}, w, 3), 1)
	if n := count(all, func(r Request) bool { return int32(r.Class) == r.Consumer }); n != 100 || len(all) != 100 {
		t.Errorf("%d of %d requests are for their consumer's class, want all of 100", n, len(all))
	}
}

func TestMistakesInScopes(t *testing.T) {
	for message, w := range map[string]Workload{
		`did you mean "r1"`:          {Classes: []Class{{At: []string{"r11"}}}},
		"the list is empty":          {Classes: []Class{{At: []string{}}}},
		"write a time after 5s":      {Classes: []Class{{Start: new(seconds(5)), Stop: new(seconds(5))}}},
		"remove start and stop":      {Arrivals: "closed", Classes: []Class{{Stop: new(seconds(5))}}},
		"while requests are counted": {Duration: new(seconds(4)), Classes: []Class{{Start: new(seconds(5))}}},
		"sure to have users":         {Users: &Users{At: map[string]string{"r1": "0"}}, Classes: []Class{{At: []string{"r1"}}}},
		"write an earlier start":     {Classes: []Class{{Start: new(seconds(1e6))}}},
	} {
		_, err := Open(t.Context(), Catalog{}, w, "", consumers(2), nil)
		testenv.Refused(t, err, "workload.classes", message)
	}
	late := open(t, Catalog{}, Workload{Classes: []Class{{}, {Name: "late", Start: new(seconds(30))}}}, 2)
	if want := "the class late starts at 30s, but the run is expected to end at 10s"; !slices.Contains(late.Info().Notes, want) {
		t.Errorf("the notes are %q, want %q", late.Info().Notes, want)
	}
}
