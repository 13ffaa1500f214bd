package scenario_test

import (
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/testenv"
)

func TestSweepIsTheProductInOrder(t *testing.T) {
	s := parse(t, "workload: {q: 5}\nsweep: {cache.size: [50, 1%], workload.alpha: [0.8, 1, 2]}")
	list := points(t, s)
	var names []string
	for _, p := range list {
		names = append(names, p.Name())
	}
	want := []string{
		"cache.size=50 workload.alpha=0.8", "cache.size=50 workload.alpha=1", "cache.size=50 workload.alpha=2",
		"cache.size=1% workload.alpha=0.8", "cache.size=1% workload.alpha=1", "cache.size=1% workload.alpha=2",
	}
	if !slices.Equal(names, want) || !slices.Equal(s.Swept(), []string{"cache.size", "workload.alpha"}) {
		t.Fatalf("got the points %q over %q", names, s.Swept())
	}
	if p := list[0]; p.Cache.Size.Chunks != 50 || *p.Workload.Alpha != 0.8 || *p.Workload.Q != 5 {
		t.Errorf("the first point is %+v", p.Settings)
	}
	if p := list[5]; p.Cache.Size.Percent != 1 || *p.Workload.Alpha != 2 || *p.Workload.Q != 5 {
		t.Errorf("the last point is %+v", p.Settings)
	}
}

func TestSweepPicksPoliciesByNameLabelOrPosition(t *testing.T) {
	const policies = "policies: [lce, fix, {name: fix, eviction: fifo, label: v1.5}]\n"
	for key, want := range map[string][]string{
		"policies.fix.p":  {"", "0.7", "0.7"},
		"policies.v1.5.p": {"", "", "0.7"},
		"policies.1.p":    {"", "0.7", ""},
		"policies[2].p":   {"", "", "0.7"},
	} {
		var got []string
		for _, p := range points(t, parse(t, policies+"sweep:\n  "+key+": [0.2, 0.7]"))[1].Policies {
			got = append(got, p.Values["p"])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s sets %q, want %q", key, got, want)
		}
	}
}

func TestSweptFilesAreShownByAsMuchAsTellsThemApart(t *testing.T) {
	list := points(t, parse(t, "sweep: {topology.file: [maps/a/net.gml, maps/b/net.gml]}"))
	if got := list[1].Name(); got != "topology.file=b/net.gml" {
		t.Errorf("got %q", got)
	}
}

func TestMistakesInTheSweepPointAtTheValue(t *testing.T) {
	_, err := parse(t, "sweep:\n  cache.size: [1, lots]").Points()
	testenv.Refused(t, err, "s.yaml:2:19: cache.size")

	p := points(t, parse(t, "cache: {at: a}\nsweep:\n  cache.size: [1, 2]", "workload.q=1"))[1]
	for key, place := range map[string]string{
		"cache.size": "s.yaml:3:19", "cache.at": "s.yaml:1:13", "cache.by": "s.yaml:1:9", "workload.q": "--set", "topology": "s.yaml",
	} {
		testenv.Refused(t, p.Locate(badinput.Key(key, "wrong")), place+": "+key+": wrong (at sweep point cache.size=2)")
	}
}
