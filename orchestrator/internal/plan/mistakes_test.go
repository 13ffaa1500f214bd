package plan_test

import (
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
)

func TestMistakesHaveAPlaceAndAFix(t *testing.T) {
	const network = "\ntopology: {links: [[west, mid], [mid, east]], producers: [east], consumers: [west]}"
	for _, c := range []struct{ text, place, fix string }{
		{"seeds: 1", "test.yaml: topology", "give a name"},
		{"topology: {name: cernet}", "test.yaml:1:18: topology.name", `did you mean "cernet2"`},
		{"topology: {file: absent.gml}", "test.yaml:1:18: topology.file", "absent.gml: file does not exist"},
		{"topology: {name: cernet2, producers: [Bejing]}", "test.yaml:1:38", `did you mean "Beijing"`},
		{"topology: {links: [[a, b], [c, d]], producers: [a], consumers: [d]}", "test.yaml:1:64: topology.consumers", "add a link"},
		{"workload: {file: absent.csv}" + network, "test.yaml:1:18: workload.file", "absent.csv: file does not exist"},
		{"workload: {alpha: -1}" + network, "test.yaml:1:19: workload.alpha", "write 0"},
		{"workload: {timeout: 0s}" + network, "test.yaml:1:21: workload.timeout", "1ms to 24h"},
		{"measure: {interval: 0s}" + network, "test.yaml:1:21: measure.interval", "1us or more"},

		{"policies: [lce, wvae]" + network, "test.yaml:1:17: policies[1].name", `did you mean "wave"`},
		{"policies: [{name: fix, p: 2}]" + network, "test.yaml:1:27: policies[0].p", "0 to 1"},
		{"policies: [{name: wave, base: 1}]" + network, "test.yaml:1:31: policies[0].base", "2"},
		{"policies: [{name: wave, bsae: 3}]" + network, "policies[0].bsae", `did you mean "base"`},
		{"policies: [{name: lce, evicton: fifo}]" + network, "policies[0].evicton", `did you mean "eviction"`},
		{"policies: [{nme: lce}]" + network, "policies[0].nme", `did you mean "name"`},
		{"policies: [{p: 0.1}]" + network, "test.yaml:1:13: policies[0]", "as in name: lce"},
		{"policies: [{name: abc, eviction: fifo}]" + network, "test.yaml:1:34", "its rule says"},
		{"policies: [lce, lce]" + network, "test.yaml:1:17: policies[1]", "a label of its own"},
		{"policies: [cdn]" + network, "test.yaml:1:12: policies[0]", "transit-stub"},
		{"policies: [fix]\nsweep: {policies.fix.p: [1, 2]}" + network, "test.yaml:2:29", "at sweep point policies.fix.p=2"},

		{"cache: {eviction: fifi}" + network, "test.yaml:1:19: cache.eviction", `did you mean "fifo"`},
		{"cache: {size: 1, total: 2}" + network, "test.yaml:1:25: cache.total", "keep one"},
		{"cache: {by: degree}" + network, "test.yaml:1:13: cache.by", "add cache.total"},
		{"cache: {size: 0.001%}" + network, "test.yaml:1:15: cache.size", "a larger share"},
		{"cache: {at: [west, eats]}" + network, "test.yaml:1:20: cache.at[1]", `did you mean "east"`},
		{"cache: {at: consumer-west}" + network, "test.yaml:1:13: cache.at", `such as "west"`},
		{"cache: {at: []}" + network, "test.yaml:1:13: cache.at", "all, edge, core"},
		{"cache: {at: core}\ntopology: {name: cernet2}", "test.yaml:1:13: cache.at", "every router has a consumer"},
		{"cache: {total: 5, overrides: [{at: all, size: 1}]}" + network, "cache.total", "none to share"},
		{"cache: {overrides: [{size: 1}]}" + network, "test.yaml:1:22: cache.overrides[0].at", "all, edge, core"},
		{"cache: {overrides: [{at: mid}]}" + network, "cache.overrides[0]", "add a size"},
		{"cache: {overrides: [{at: mid, policy: lcx}]}" + network, "test.yaml:1:39", "did you mean"},
		{"cache: {overrides: [{at: mid, policy: cdn}]}" + network, "test.yaml:1:39", "under policies"},
		{"cache: {overrides: [{at: mid, eviction: fifo}]}\npolicies: [abc]" + network, "test.yaml:1:41: cache.overrides[0].eviction", "its rule says"},
		{"topology: {name: transit-stub, params: {stubs: 1}}\npolicies: [cdn]\ncache: {overrides: [{at: s1-1, size: 1MB}]}", "policies[0]", "use one unit"},

		{"events: [{link: [west, mid], state: down}]" + network, "test.yaml:1:11: events[0]", "as in at: 5s"},
		{"events: [{at: 1s, state: down}]" + network, "events[0]", "link: [a, b]"},
		{"events: [{at: 1s, link: [west, east], state: down}]" + network, "test.yaml:1:25: events[0].link", "west is linked to mid, consumer-west"},
		{"events: [{at: 1s, link: [west, mdi], state: down}]" + network, "events[0].link", `did you mean "mid"`},
		{"events: [{at: 1s, link: west, state: down}]" + network, "events[0].link", "two ends"},
		{"events: [{at: 1s, link: [west, mid]}]" + network, "events[0]", "add state"},
		{"events: [{at: 1s, link: [west, mid], state: restart}]" + network, "events[0].state", "up or down"},
		{"events: [{at: 1s, link: [west, mid], delay: 2h}]" + network, "test.yaml:1:45: events[0].delay", "to 1h"},
		{"events: [{at: 1s, router: mid, state: down}]" + network, "events[0].state", "state: restart"},
		{"events: [{at: 1s, router: mid, state: restart, loss: 1%}]" + network, "events[0]", "belong to a link"},
	} {
		t.Run(strings.TrimSuffix(c.text, network), func(t *testing.T) {
			_, err := plantest.Try(t, c.text)
			if !badinput.Is(err) || !strings.Contains(err.Error(), c.place) || !strings.Contains(err.Error(), c.fix) {
				t.Errorf("got %v\nwant bad input with %q and %q", err, c.place, c.fix)
			}
		})
	}
}
