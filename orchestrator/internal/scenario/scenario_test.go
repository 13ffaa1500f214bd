package scenario_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

func parse(t testing.TB, text string, set ...string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse("s.yaml", []byte(text), ".")
	if err != nil {
		t.Fatal(err)
	}
	for _, setting := range set {
		key, value, _ := strings.Cut(setting, "=")
		if err := s.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func points(t testing.TB, s *scenario.Scenario) []*scenario.Point {
	t.Helper()
	list, err := s.Points()
	if err != nil {
		t.Fatal(err)
	}
	return list
}

// written returns a scenario as text, with no default filled in.
func written(t testing.TB, s *scenario.Scenario) string {
	t.Helper()
	var r scenario.Resolved
	for _, p := range points(t, s) {
		r.Add(p, p.Settings)
	}
	return r.YAML()
}

func TestMistakesHaveAPlaceAndAFix(t *testing.T) {
	for _, c := range []struct{ text, place, fix string }{
		{"", "s.yaml: the scenario is empty", "topology: {name: cernet2}"},
		{"# only a comment\n", "s.yaml: the scenario is empty", "topology"},
		{"- lce\n", "s.yaml:1:1", "found a list"},
		{"\x01\x02\x07\x03", "s.yaml", "not text"},
		{"name: a\ntopolgy: {name: line}\n", "s.yaml:2:1: topolgy", `did you mean "topology"`},
		{"workload:\n  alhpa: 1\n", "s.yaml:2:3: workload.alhpa", `did you mean "alpha"`},
		{"Cache: {size: 1}\n", "s.yaml:1:1", `did you mean "cache"`},
		{"alpha: 1\n", "s.yaml:1:1", "workload.alpha, move it there"},
		{"cache.size: 1\n", "s.yaml:1:1", "cache: {size: ...}"},
		{"topology:\n  link: {delay: 10}\n", "s.yaml:2:17: topology.link.delay", "as in 10ms"},
		{"topology:\n  links:\n    - {between: [a, b], rate: 5MBps}\n", "s.yaml:3:31: topology.links[0].rate", "as in 100Mbps"},
		{"topology: {links: [[a, b, c]]}\n", "s.yaml:1:20: topology.links[0]", "write [a, b]"},
		{"cache: {size: 10 gigs}\n", "s.yaml:1:15: cache.size", "as in 100MB"},
		{"cache: {size: -1}\n", "cache.size", "whole number of chunks"},
		{"cache: {size: 1.5}\n", "cache.size", "whole number of chunks"},
		{"cache: {size: [1, 2]}\n", "cache.size", "under sweep"},
		{"cache:\n  size:100\n", "s.yaml:2:3", "space after the colon"},
		{"cache:\n  size:\n", "s.yaml:2:3: cache.size", "the value is missing"},
		{"cache: {by: betweeness}\n", "cache.by", `did you mean "betweenness"`},
		{"workload: {alpha: 0,8}\n", "s.yaml:1:21", "decimal point"},
		{"workload:\n  alpha: 0,8\n", "s.yaml:2:10", "decimal point"},
		{"workload: {alpha: .nan}\n", "workload.alpha", "not a number"},
		{"catalog: {objects: 10.000}\n", "catalog.objects", "digits only"},
		{"aggregation: maybe\n", "s.yaml:1:14", "neither true nor false"},
		{"name: a\nname: b\n", "s.yaml:2:1", "the one at s.yaml:1:1"},
		{"cache:\n\tsize: 1\n", "s.yaml:2", "spaces, not tabs"},
		{"cache:\n\u00a0\u00a0size: 1\n", "s.yaml:2", "ordinary spaces"},
		{"topology: {name: “cernet2”}\n", "s.yaml:1:18", "straight quotes"},
		{"policies:\n  – lce\n", "s.yaml:2:3", "hyphen"},
		{"topology: {file: \"C:\\Users\\me.gml\"}\n", "s.yaml:1", "single quotes"},
		{"version:\u00a01\nname: a\n", "s.yaml:1:1", "no-break spaces"},
		{"```yaml\nname: a\n```\n", "s.yaml:1:1", "Markdown"},
		{"name: a\n---\nname: b\n", "s.yaml:3:1", "one scenario"},
		{"cache: *small\n", "s.yaml:1:8", "anchor"},
		{"name: !env HOME\n", "s.yaml:1:7", "remove it"},
		{"version: 2\nnovelty: 1\n", "s.yaml:1:10: version", "install a newer one"},
		{"version: 0\n", "version", "write 1"},
		{"policies: []\n", "s.yaml:1:11", "name a policy"},
		{"seeds: 0\n", "s.yaml:1:8", "write 1 to"},
		{"seeds: [3, 3]\n", "seeds", "remove one"},
		{"sweep: {cache.sise: [1]}\n", "s.yaml:1:9", `did you mean "size"`},
		{"sweep: {cache.size: []}\n", "sweep.cache.size", "list some"},
		{"sweep: {cache.size: [1, 1]}\n", "s.yaml:1:25", "remove one"},
		{"sweep: {policies.0: [lcd, null]}\n", "s.yaml:1:27", "take null out"},
		{"sweep: {workload.alpha: [0,8, 1,2]}\n", "s.yaml:1:26", "decimal point"},
		{"cache:\n  size: 50\t100\n", "s.yaml:2:9", "not a cache size"},
		{"policies: [{fix: {p: 0.1}}]\n", "policies[0].fix", "{name: fix, key: value}"},
		{"sweep: {seeds: [1, 2]}\n", "sweep.seeds", "under seeds"},
		{"sweep: {policies.fix.p: [0.1]}\n", "sweep.policies.fix.p", "none, lce, lcd"},
		{"sweep: {cache.size: [1], cache.total: [2]}\n", "sweep.cache.total", "sweep one of them"},
	} {
		t.Run(c.text, func(t *testing.T) {
			_, err := scenario.Parse("s.yaml", []byte(c.text), ".")
			testenv.Refused(t, err, c.place, c.fix)
		})
	}
}

func TestLoadNamesTheFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "mine.yaml")
	_, err := scenario.Load(path)
	testenv.Refused(t, err, path)
	_, err = scenario.Load(dir)
	testenv.Refused(t, err, dir)
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = scenario.Load(path)
	testenv.Refused(t, err, path, "empty")
	if err := os.WriteFile(path, []byte("seeds: 2"), 0o600); err != nil {
		t.Fatal(err)
	}
	if s, err := scenario.Load(path); err != nil || s.Name() != "mine" || s.Dir != dir {
		t.Errorf("got %+v, %v; want the name mine in %s", s, err, dir)
	}
}

func TestLimits(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := range 12 {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	var blocks, keys, values strings.Builder
	for i := range 6000 {
		fmt.Fprintf(&keys, "k%d: 1\n", i)
	}
	for i := range 100 {
		fmt.Fprintf(&blocks, "%*sa:\n", i, "")
		fmt.Fprintf(&values, "%d, ", i)
	}
	for name, c := range map[string]struct{ text, want string }{
		"aliases":       {laughs, "aliases expand to more than 1000000"},
		"flow nesting":  {"a: " + strings.Repeat("[", 50_000), "nested more than 32"},
		"block nesting": {blocks.String(), "nested more than 32"},
		"list nesting":  {strings.Repeat("- ", 1000), "nested more than 32"},
		"keys":          {keys.String(), "more than 5000 keys"},
		"empty items":   {"events:\n" + strings.Repeat("-\n", 50_000), "have no value"},
		"empty keys":    {"events:\n" + strings.Repeat("- at:\n", 20_000), "have no value"},
		"lone keys":     {"cache: {" + strings.Repeat("a,", 20_000) + "}", "have no value"},
		"bytes":         {strings.Repeat("#", scenario.MaxBytes+1), "at most 2 MiB"},
		"seeds":         {"seeds: 50000", "the limit is 100000"},
		"sweep":         {fmt.Sprintf("sweep: {cache.size: [%s], workload.q: [%[1]s], workload.alpha: [%[1]s]}", &values), "3e+06 runs"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := scenario.Parse("s.yaml", []byte(c.text), ".")
			testenv.Refused(t, err, "s.yaml", c.want)
		})
	}
}
