package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
	"github.com/cachenet/cachenet/policy"
)

// resolvePolicies checks the policies of the list and of the overrides, and fills them in. It returns
// each entry's policy and forwarding strategy. Names stay as they were written, because the sweep's
// keys may refer to them.
func (b *planner) resolvePolicies(s *scenario.Settings) (choices []policy.Choice, forwarding []string, err error) {
	registry := b.plan.Registry
	fallback, err := registry.Resolve("lce", s.Cache.Eviction, nil)
	if err != nil {
		return nil, nil, within("cache", err)
	}
	common, err := strategyName(registry, s.Forwarding, policy.Shortest)
	if err != nil {
		return nil, nil, err
	}
	s.Policies = slices.Clone(s.Policies)
	choices, forwarding = make([]policy.Choice, len(s.Policies)), make([]string, len(s.Policies))
	for i := range s.Policies {
		entry := &s.Policies[i]
		if choices[i], err = resolve(registry, entry, s.Cache.Eviction); err == nil {
			forwarding[i], err = strategyName(registry, entry.Forwarding, common)
		}
		if err != nil {
			return nil, nil, within(fmt.Sprintf("policies[%d]", i), err)
		}
	}
	labels, err := b.labels(s.Policies, choices, forwarding)
	if err != nil {
		return nil, nil, err
	}
	for i, c := range choices {
		b.notes.onPolicy(c)
		s.Policies[i].Eviction, s.Policies[i].Label, s.Policies[i].Values = c.Eviction, labels[i], c.Values
	}
	s.Cache.Overrides = slices.Clone(s.Cache.Overrides)
	for i := range s.Cache.Overrides {
		if err := b.resolveOverride(&s.Cache.Overrides[i], s.Cache.Eviction); err != nil {
			return nil, nil, within(overrideKey(i), err)
		}
	}
	s.Cache.Eviction = fallback.Eviction
	return choices, forwarding, nil
}

// strategyName returns the own name of the strategy that a forwarding key names, or byDefault.
func strategyName(registry *policy.Registry, written, byDefault string) (string, error) {
	if written == "" {
		return byDefault, nil
	}
	strategy, err := registry.Strategy(written)
	return strategy.Name, within("forwarding", err)
}

func (b *planner) resolveOverride(o *scenario.Override, fallback string) error {
	if o.Policy == nil {
		return nil
	}
	entry := *o.Policy
	if entry.Label != "" {
		return badinput.Key("policy.label", "a label names a run, and an override is part of every run; remove it")
	}
	if entry.Eviction != "" && o.Eviction != "" && !strings.EqualFold(entry.Eviction, o.Eviction) {
		return badinput.Key("eviction", "the override's policy already names the eviction %s; keep one", entry.Eviction)
	}
	entry.Eviction = cmp.Or(entry.Eviction, o.Eviction)
	c, err := resolve(b.plan.Registry, &entry, fallback)
	if err != nil {
		return within("policy", err)
	}
	if entry.Forwarding != "" {
		return badinput.Key("policy.forwarding", "all routers use one forwarding strategy; set forwarding at the top, or on an entry of policies")
	}
	if c.Place != nil {
		return badinput.Key("policy", "%s places servers across the whole network, so it cannot run at some routers only; list it under policies", c.Name)
	}
	if o.Policy = (&scenario.Policy{Name: entry.Name, Values: c.Values}); o.Eviction == "" {
		o.Policy.Eviction = c.Eviction
	}
	b.notes.onPolicy(c)
	b.notes.add(fmt.Sprintf("%s runs at %s in every run, whatever the run's policy", c.Name, some(o.At)))
	return nil
}

// resolve gives an entry that names no eviction the fallback, unless its rule fixes another.
func resolve(registry *policy.Registry, written *scenario.Policy, fallback string) (policy.Choice, error) {
	// A user's policy may have a parameter of its own called forwarding, which then comes first.
	if written.Forwarding != "" {
		if bare, err := registry.Resolve(written.Name, written.Eviction, nil); err == nil && bare.Values["forwarding"] != "" {
			values := map[string]string{"forwarding": written.Forwarding}
			maps.Copy(values, written.Values)
			written.Values, written.Forwarding = values, ""
		}
	}
	entry := *written
	if entry.Name == "" {
		return policy.Choice{}, cmp.Or(misspeltKey(entry, nil), badinput.Errorf("the policy has no name; add one, as in name: lce"))
	}
	if entry.Eviction == "" {
		if _, err := registry.Resolve(entry.Name, fallback, nil); err == nil {
			entry.Eviction = fallback
		}
	}
	c, err := registry.Resolve(entry.Name, entry.Eviction, entry.Values)
	if err != nil {
		if bare, wrong := registry.Resolve(entry.Name, entry.Eviction, nil); wrong == nil {
			err = cmp.Or(misspeltKey(entry, bare.Values), err)
		}
	}
	return c, err
}

// misspeltKey finds among an entry's values one that is no parameter, and is nearest to one of
// the entry's own keys.
func misspeltKey(entry scenario.Policy, params map[string]string) error {
	own := []string{"name", "eviction", "label", "forwarding"}
	for _, key := range slices.Sorted(maps.Keys(entry.Values)) {
		message := badinput.Unknown("key", key, append(slices.Sorted(maps.Keys(params)), own...))
		if slices.ContainsFunc(own, func(meant string) bool { return strings.Contains(message, strconv.Quote(meant)) }) {
			return badinput.Key(key, "%s", message)
		}
	}
	return nil
}

// withEviction returns a choice with another eviction, and without the parameters of the old one.
func withEviction(registry *policy.Registry, c policy.Choice, eviction string) (policy.Choice, error) {
	bare, err := registry.Resolve(c.Name, eviction, nil)
	if err != nil {
		return bare, err
	}
	values := maps.Clone(c.Values)
	maps.DeleteFunc(values, func(name, _ string) bool { _, kept := bare.Values[name]; return !kept })
	return registry.Resolve(c.Name, eviction, values)
}

// swept stands for a value that the sweep sets. A label leaves it out, and so stays the same
// from setting to setting.
const swept = "\x00"

// labels gives each policy that has no label its name, with whatever sets it apart from others
// of that name: "lce fifo", "fix p=0.5".
func (b *planner) labels(entries []scenario.Policy, choices []policy.Choice, forwarding []string) ([]string, error) {
	traits := make([]map[string]string, len(entries))
	// values holds, for each name and trait, the values that it has among the entries.
	values := map[[2]string]map[string]bool{}
	for i, e := range entries {
		traits[i] = b.traits(i, e, choices[i], forwarding[i])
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
func (b *planner) traits(i int, e scenario.Policy, c policy.Choice, forwarding string) map[string]string {
	sweeps := func(key string) bool { return b.scenario.Sweeps(fmt.Sprintf("policies[%d].%s", i, key)) }
	traits := map[string]string{"": c.Eviction, "forwarding=": forwarding}
	if sweeps("forwarding") || e.Forwarding == "" && b.scenario.Sweeps("forwarding") {
		traits["forwarding="] = swept
	}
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

// variant lists what sets the i-th policy apart from its defaults, unless its label or the sweep
// shows that already. It also marks a reconstructed rule, and an oracle.
func (b *planner) variant(i int, e scenario.Policy, c policy.Choice, forwarding string) (words []string) {
	plain, _ := b.plan.Registry.Resolve(e.Name, "", nil)
	defaults, _ := b.plan.Registry.Resolve(e.Name, c.Eviction, nil)
	defaults.Eviction = plain.Eviction
	usual, traits := b.traits(i, e, defaults, policy.Shortest), b.traits(i, e, c, forwarding)
	shown := strings.FieldsFunc(strings.ToLower(e.Label), func(r rune) bool { return strings.ContainsRune(" ,()", r) })
	for _, trait := range slices.Sorted(maps.Keys(traits)) {
		word := cmp.Or(trait, "eviction=") + traits[trait]
		named := (trait == "" || trait == "forwarding=") && slices.Contains(shown, strings.ToLower(traits[trait]))
		if traits[trait] != usual[trait] && !named && !slices.Contains(shown, strings.ToLower(word)) {
			words = append(words, word)
		}
	}
	if c.Reconstructed {
		words = append(words, "reconstructed")
	}
	if c.Oracle != "" {
		words = append(words, "oracle")
	}
	return words
}
