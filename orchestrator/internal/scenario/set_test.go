package scenario_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

func TestSetIsAsIfWritten(t *testing.T) {
	for _, c := range []struct{ text, set, want string }{
		{"seeds: 1", "topology.link.delay=5ms", "topology: {link: {delay: 5ms}}"},
		{"seeds: 1", "seeds=[4, 9]", "seeds: [4, 9]"},
		{"seeds: 1", "seeds=4,9, 200", "seeds: [4, 9, 200]"},
		{"seeds: 1", "sweep.cache.size=50,100,200", "sweep: {cache.size: [50, 100, 200]}"},
		{"workload: {kind: zipf, alpha: 1, rate: 5, warmup: 9}", "workload.file=t.csv", "workload: {rate: 5, file: t.csv}"},
		{"workload: {classes: [{name: a}]}", "workload.file=t.csv", "workload: {file: t.csv}"},
		{"workload: {warmup: 9}", "workload.file=t.csv", "workload: {warmup: 9, file: t.csv}"},
		{"workload: {file: t.csv, warmup: 9}", "workload.kind=zipf", "workload: {kind: zipf, warmup: 9}"},
		{"seeds: 1", "name=a: b # c", `name: "a: b # c"`},
		{"seeds: 1", "policies=lce,lcd", "policies: [lce, lcd]"},
		{"seeds: 1", "policies.lcd.eviction=fifo", "policies: [none, lce, {name: lcd, eviction: fifo}]"},
		{"policies: [fix]", "policies.fix.p=0.3", "policies: [{name: fix, p: 0.3}]"},
		{"policies: [fix]", "policies.1={name: wave, base: 3}", "policies: [fix, {name: wave, base: 3}]"},
		{"policies: [fix, lce]", "policies.fix=null", "policies: [lce]"},
		{"policies: [fix, lce, fix]", "policies.fix=null", "policies: [lce]"},
		{"topology: {links: [[a, b]]}", "topology.links[0].loss=1%", "topology: {links: [{between: [a, b], loss: 1%}]}"},
		{"topology: {links: [[a, b]]}", "topology.name=line", "topology: {name: line}"},
		{"seeds: 1", "workload.users.at.St. Louis=3", "workload: {users: {at: {St. Louis: 3}}}"},
		{"workload: {requests: 5, q: 1}", "workload.duration=2s", "workload: {duration: 2s, q: 1}"},
		{"cache: {total: 5, by: degree}", "cache.size=2", "cache: {size: 2}"},
		{"cache: {size: 5, at: edge}", "cache.size=null", "cache: {at: edge}"},
		{"sweep: {cache.size: [1, 2], workload.q: [3, 4]}", "cache.size=7", "cache: {size: 7}\nsweep: {workload.q: [3, 4]}"},
		{"sweep: {cache.size: [1, 2]}", "cache.total=7", "cache: {total: 7}"},
		{"sweep: {cache.size: [1, 2]}", "cache={at: edge}", "cache: {at: edge}\nsweep: {cache.size: [1, 2]}"},
		{"sweep: {cache.size: [1, 2]}", "sweep.cache.size=5,6", "sweep: {cache.size: [5, 6]}"},
		{"sweep: {cache.size: [1, 2]}", "sweep.workload.q=[5]", "sweep: {cache.size: [1, 2], workload.q: [5]}"},
		{"sweep: {cache.size: [1, 2]}", "sweep.cache.size=null", "seeds: 1"},
		{"sweep: {cache.size: [1, 2]}", "sweep=null", "seeds: 1"},
		{"policies: [fix]\nsweep: {policies.fix.p: [0.1, 1]}", "policies=lce", "policies: [lce]"},
		{"policies: [lce, fix]\nsweep: {policies.fix.p: [0.1, 1]}", "policies=fix", "policies: [fix]\nsweep: {policies.fix.p: [0.1, 1]}"},
	} {
		t.Run(c.set, func(t *testing.T) {
			if got, want := written(t, parse(t, c.text, c.set)), written(t, parse(t, c.want)); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
}

func TestRefusedSetChangesNothing(t *testing.T) {
	for set, want := range map[string]string{
		"cache.sise=1":                     `did you mean "size"`,
		"cache.size=big":                   "not a cache size",
		"cache.size=":                      "null for the default",
		"cache.size.x=1":                   "set it as a whole",
		"cache..size=1":                    "joined by dots",
		"policies.wave.base":               "none, lce, lcd",
		"policies.7.p=1":                   "it has 3",
		"policies=[lce":                    "not valid YAML",
		"policies=[]":                      "name a policy",
		"name=\xa9":                        "not UTF-8",
		"seeds=1,000":                      "a count or a list",
		"seeds=[1,000]":                    "comma after 1",
		"sweep.cache.size=1,000":           "comma after 1",
		"sweep.workload.alpha=[0,8, 1,2]":  "comma after 0",
		"sweep={cache.size: [100, 1,500]}": "comma after 1",
		"workload.requests=1e30":           "and 9223372036854775807",
		"seeds=99999":                      "the limit is",
	} {
		t.Run(set, func(t *testing.T) {
			s := parse(t, "cache: {size: 5}")
			before := written(t, s)
			key, value, _ := strings.Cut(set, "=")
			testenv.Refused(t, s.Set(key, value), "--set", want)
			if after := written(t, s); after != before {
				t.Errorf("the scenario became\n%s", after)
			}
		})
	}
}

func TestSetFindsAFileFromTheWorkingDirectoryFirst(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	if err := os.WriteFile("here.gml", nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for value, want := range map[string]string{"here.gml": filepath.Join(here, "here.gml"), "there.gml": "there.gml"} {
		s, err := scenario.Parse("s.yaml", []byte("seeds: 1"), t.TempDir())
		if err == nil {
			err = s.Set("topology.file", value)
		}
		if err != nil {
			t.Fatal(err)
		}
		if got := points(t, s)[0].Topology.File; got != want {
			t.Errorf("%s became %s, want %s", value, got, want)
		}
	}
}

func TestATraceKeepsWhatWasSetInAnyOrder(t *testing.T) {
	const text = "workload: {kind: zipf, warmup: 9, requests: 7}"
	for other, want := range map[string]string{
		"workload.kind=trace": "workload: {kind: trace, file: t.csv, warmup: 9, requests: 7}",
		"workload.warmup=3":   "workload: {file: t.csv, warmup: 3}",
	} {
		for _, sets := range [][]string{{other, "workload.file=t.csv"}, {"workload.file=t.csv", other}} {
			if got, want := written(t, parse(t, text, sets...)), written(t, parse(t, want)); got != want {
				t.Errorf("%q gave\n%s\nwant\n%s", sets, got, want)
			}
		}
	}
}
