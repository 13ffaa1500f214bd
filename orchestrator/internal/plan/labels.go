package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
)

// swept stands for a value that the sweep sets. A label leaves it out, and so stays the same
// from point to point.
const swept = "\x00"

// labels gives each policy that has no label its name, with whatever sets it apart from others
// of that name: "lce fifo", "fix p=0.5".
func (b *planner) labels(entries []scenario.Policy, choices []policy.Choice) ([]string, error) {
	traits := make([]map[string]string, len(entries))
	// values holds, for each name and trait, the values that it has among the entries.
	values := map[[2]string]map[string]bool{}
	for i, e := range entries {
		traits[i] = b.traits(i, e, choices[i])
		for trait, value := range traits[i] {
			key := [2]string{strings.ToLower(e.Name), trait}
			if values[key] == nil {
				values[key] = map[string]bool{}
			}
			values[key][value] = true
		}
	}
	labels, first := make([]string, len(entries)), map[string]int{}
	for i, e := range entries {
		label := e.Name
		for _, trait := range slices.Sorted(maps.Keys(traits[i])) {
			if value := traits[i][trait]; value != swept && len(values[[2]string{strings.ToLower(e.Name), trait}]) > 1 {
				label += " " + trait + value
			}
		}
		if own := strings.TrimSpace(e.Label); own != "" {
			label = own
		}
		if earlier, taken := first[label]; taken {
			return nil, badinput.Key(fmt.Sprintf("policies[%d]", i), "this and policies[%d] would both be shown as %q; remove one, or give it a label of its own", earlier, label)
		}
		labels[i], first[label] = label, i
	}
	return labels, nil
}

// traits holds an entry's values, each under the words that go before it in a label.
func (b *planner) traits(i int, e scenario.Policy, c policy.Choice) map[string]string {
	sweeps := func(key string) bool { return b.scenario.Sweeps(fmt.Sprintf("policies[%d].%s", i, key)) }
	traits := map[string]string{"": c.Eviction}
	if sweeps("eviction") || e.Eviction == "" && b.scenario.Sweeps("cache.eviction") {
		traits[""] = swept
	}
	for name, value := range c.Values {
		if traits[name+"="] = value; sweeps(name) {
			traits[name+"="] = swept
		}
	}
	return traits
}
