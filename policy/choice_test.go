package policy_test

import (
	"errors"
	"maps"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/policy"
)

func TestThePapersNamesInAnyCase(t *testing.T) {
	for name, want := range map[string]string{
		"AllCache": "lce lru", "CE2": "lce lru", "CE^2": "lce lru", "LRU": "lce lru", "FIFO": "lce fifo", "LFU": "lce lfu",
		"Client-Server": "none lru", "LeafNode": "edge lru", "FIX(p)": "fix lru", "FIX(0.1)": "fix lru", "LCD": "lcd lru",
		"UniCache": "unicache lru", "ProbCache": "probcache lru", "CL4M": "centrality lru", "BC": "centrality lru", "CDN": "cdn lru",
		"WAVE": "wave lru", "MPC": "mpc lru", "FGPC": "fgpc lru", "D-FGPC": "dfgpc lru", "ABC": "abc age",
	} {
		for _, spelt := range []string{name, strings.ToLower(name), strings.ToUpper(name)} {
			if c, err := policy.Builtin().Resolve(spelt, "", nil); err != nil || c.Name+" "+c.Eviction != want {
				t.Errorf("%s is %s %s (%v), want %s", spelt, c.Name, c.Eviction, err, want)
			}
		}
	}
}

func TestValuesAreFilledInAndResolveAgain(t *testing.T) {
	for _, row := range []struct {
		name, eviction string
		given, want    values
	}{
		{"fix", "SLRU", nil, values{"p": "0.1", "segments": "2"}},
		{"FIX(0.3)", "S3-FIFO", nil, values{"p": "0.3"}},
		{"fix", "RAND", values{"p": "7%"}, values{"p": "0.07"}},
		{"wave", "LFU", values{"distribution": "Multi-Hop"}, values{"base": "2", "distribution": "multi-hop"}},
		{"dfgpc", "", values{"table": "1e3", "period": "10s"}, values{"threshold": "5", "table": "1000", "beta": "auto", "period": "10s"}},
	} {
		c, err := policy.Builtin().Resolve(row.name, row.eviction, row.given)
		if err != nil || !maps.Equal(c.Values, row.want) {
			t.Errorf("%s %v: %v (%v), want %v", row.name, row.given, c.Values, err, row.want)
		}
	}
	for _, pair := range pairings() {
		c, _ := policy.Builtin().Resolve(pair.Policy, pair.Eviction, nil)
		if again, err := policy.Builtin().Resolve(c.Name, c.Eviction, c.Values); err != nil || !maps.Equal(again.Values, c.Values) {
			t.Errorf("%s %s: %v resolves to %v (%v)", pair.Policy, pair.Eviction, c.Values, again.Values, err)
		}
	}
}

func TestNeeds(t *testing.T) {
	for _, row := range []struct {
		name  string
		given values
		want  policy.Needs
	}{
		{"wave", nil, policy.Needs{}},
		{"wave", values{"distribution": "isp-crossing"}, policy.Needs{Domains: true}},
		{"cl4m", nil, policy.Needs{Centrality: "betweenness"}},
		{"centrality", values{"metric": "Stress"}, policy.Needs{Centrality: "stress"}},
		{"cdn", nil, policy.Needs{Domains: true, Servers: true}},
	} {
		if c, err := policy.Builtin().Resolve(row.name, "", row.given); err != nil || c.Needs != row.want {
			t.Errorf("%s %v needs %+v (%v), want %+v", row.name, row.given, c.Needs, err, row.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, row := range []struct {
		name, eviction string
		given          values
		key, want      string
	}{
		{"fix", "", values{"p": "2"}, "p", `p must be a number from 0 to 1, not "2"`},
		{"fix", "", values{"p": "NaN"}, "p", "from 0 to 1"},
		{"fix", "", values{"p": ""}, "p", "from 0 to 1"},
		{"FIX(2)", "", nil, "p", "from 0 to 1"},
		{"FIX(0.2)", "", values{"p": "0.3"}, "p", "states p already"},
		{"wave", "", values{"base": "1"}, "base", "base must be a whole number from 2 to"},
		{"wave", "", values{"base": "2.5"}, "base", "a whole number"},
		{"wave", "", values{"bsae": "2"}, "bsae", `did you mean "base"? wave with lru takes base (a whole number from 2 to`},
		{"wave", "", values{"distribution": "far"}, "distribution", "one of one-hop, multi-hop, isp-crossing"},
		{"abc", "", values{"base_age": "10"}, "base_age", "a duration from"},
		{"abc", "", values{"max_age": "-1s"}, "max_age", "a duration from"},
		{"mpc", "", values{"threshold": "0"}, "threshold", "from 1 to"},
		{"dfgpc", "", values{"beta": "0"}, "beta", "or auto"},
		{"probcache", "", values{"t_tw": "Inf"}, "t_tw", "a number of at least"},
		{"lce", "slru", values{"segments": "0"}, "segments", "from 1 to 64"},
		{"lce", "", values{"p": "0.5"}, "p", "lce with lru takes none"},
		{"lec", "", nil, "name", `did you mean "lce"?`},
		{"sieve", "", nil, "name", "{name: lce, eviction: sieve}"},
		{"lce", "seive", nil, "eviction", `did you mean "sieve"?`},
		{"LRU", "fifo", nil, "eviction", "name the policy lce"},
		{"abc", "lru", nil, "eviction", `policy abc cannot run with eviction "lru"`},
		{"wave", "fifo", nil, "eviction", "use lru or lfu or lrfu"},
	} {
		_, err := policy.Builtin().Resolve(row.name, row.eviction, row.given)
		if bad, ok := errors.AsType[*badinput.Error](err); !ok || bad.Key != row.key || !strings.Contains(err.Error(), row.want) {
			t.Errorf("%s %s %v: %v, want key %s and %q", row.name, row.eviction, row.given, err, row.key, row.want)
		}
	}
}
