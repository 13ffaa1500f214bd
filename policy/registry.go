package policy

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Definition makes a policy known by name.
type Definition struct {
	Name string
	// Aliases are other names for it. Letter case never matters.
	Aliases []string
	// Summary is one line for `cachenet policies`.
	Summary string
	Params  []Param
	// New makes the policy for one node.
	New func(*Node, Values) Policy
	// Evictions, if set, are the only evictions that the policy's rule allows, the default
	// first. Each is made after the policy, and its New receives the policy.
	Evictions []OwnEviction
	// Needs, if set, says what the policy must be told about the network.
	Needs func(Values) Needs
	// Check, if set, refuses values that do not go together.
	Check func(Values) error
	// Presets are further names, each with other defaults for some parameters.
	Presets []Preset
	// Place, if set, moves caches and preloads servers before the run. The policy is then marked as
	// using an oracle, and cannot run at some routers only.
	Place func(*Placement, Values) error
	// Reconstructed says that the rule was pieced together from other sources than its paper. Tables
	// and charts say so.
	Reconstructed bool
}

// Preset is a name for a policy with certain values, which are written as in a scenario.
type Preset struct {
	Name   string
	Values map[string]string
}

// EvictionDefinition makes an eviction known by name.
type EvictionDefinition struct {
	Name    string
	Aliases []string
	Summary string
	Params  []Param
	// New makes the eviction for one cache.
	New func(*Node, Values) Eviction
	// LargestShare, unless it is 0, is the share of the cache above which the eviction refuses a chunk.
	// A scenario with larger chunks gets a note.
	LargestShare float64
}

// OwnEviction is an eviction that is part of a policy's rule, and shares the policy's state.
type OwnEviction struct {
	Name    string
	Summary string
	Params  []Param
	// New makes the eviction for the cache that runs p.
	New func(node *Node, values Values, p Policy) Eviction
}

// Needs is what a policy asks to have worked out before a run.
type Needs struct {
	// Centrality names the metric to put in [Node.Centrality]: betweenness, degree, closeness,
	// eccentricity, graph or stress.
	Centrality string
	// Domains refuses a network that has no domains.
	Domains bool
	// Servers replaces the caches of each stub domain with one server at its most central
	// router, which holds the most popular objects from the start. It stands for the Place of cdn.
	Servers bool
	// Network gives the policy a map of the network, and lets it address packets to nodes. The
	// policy then also runs at routers without a cache.
	Network bool
	// Fetch lets the policy call [Node.Fetch].
	Fetch bool
	// Popularity declares that the policy reads [Interest.Share] or [Node.TopShare]. They are an
	// oracle: knowledge that no real router has. The report marks such a policy.
	Popularity bool
	// Holders lets the policy call [Node.Holds]. That is an oracle too, and works only in simulation.
	Holders bool
}

// Registry is the policies, evictions and forwarding strategies that scenarios may name. Start from
// [Builtin]. Once nothing more is added, it is safe for concurrent use.
type Registry struct {
	policies   []Definition
	evictions  []EvictionDefinition
	strategies []StrategyDefinition
	python     *Python
	// dry is set by ForDryRuns.
	dry bool
}

// Policies lists the policies in the order that they were added.
func (r *Registry) Policies() []Definition { return slices.Clone(r.policies) }

// Evictions lists the evictions in the order that they were added.
func (r *Registry) Evictions() []EvictionDefinition { return slices.Clone(r.evictions) }

// Add makes a policy known. It refuses a name that is taken and a definition that is malformed.
func (r *Registry) Add(d Definition) error {
	err := errors.Join(
		checkNames(d.Name, d.otherNames(), func(name string) bool { return r.policy(name) != nil || isBareEviction(name) }),
		checkParts(d.New != nil, d.Params))
	for i, own := range d.Evictions {
		taken := func(name string) bool {
			return slices.ContainsFunc(d.Evictions[:i], func(o OwnEviction) bool { return strings.EqualFold(o.Name, name) })
		}
		if e := errors.Join(checkNames(own.Name, nil, taken), checkParts(own.New != nil, slices.Concat(d.Params, own.Params))); e != nil && err == nil {
			err = fmt.Errorf("its eviction %q: %w", own.Name, e)
		}
	}
	if err != nil {
		return fmt.Errorf("add policy %q: %w", d.Name, err)
	}
	r.policies = append(r.policies, d)
	return nil
}

// AddEviction makes an eviction known. It refuses what [Registry.Add] does.
func (r *Registry) AddEviction(d EvictionDefinition) error {
	err := errors.Join(
		checkNames(d.Name, d.Aliases, func(name string) bool { return r.eviction(name) != nil }),
		checkParts(d.New != nil, d.Params))
	if err != nil {
		return fmt.Errorf("add eviction %q: %w", d.Name, err)
	}
	r.evictions = append(r.evictions, d)
	return nil
}

func (d *Definition) otherNames() []string {
	names := slices.Clip(d.Aliases)
	for _, preset := range d.Presets {
		names = append(names, preset.Name)
	}
	return names
}

func (r *Registry) policy(name string) *Definition {
	for i := range r.policies {
		if d := &r.policies[i]; strings.EqualFold(d.Name, name) || containsFold(d.otherNames(), name) {
			return d
		}
	}
	return nil
}

func (r *Registry) eviction(name string) *EvictionDefinition {
	for i := range r.evictions {
		if d := &r.evictions[i]; strings.EqualFold(d.Name, name) || containsFold(d.Aliases, name) {
			return d
		}
	}
	return nil
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

// isWord reports whether a name is safe as a scenario key, a label and part of a file name.
func isWord(name string) bool {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	name = strings.TrimLeft(name, "0123456789") // as in 2q
	return name != "" && strings.Contains(letters, name[:1]) && strings.Trim(name, letters+"0123456789-_") == ""
}

func checkNames(name string, aliases []string, taken func(string) bool) error {
	if !isWord(name) {
		return errors.New("a name is a letter followed by letters, digits, - and _; digits may come before it, as in 2q")
	}
	names := append([]string{name}, aliases...)
	for i, n := range names {
		if n == "" {
			return errors.New("an alias is empty")
		}
		if taken(n) || containsFold(names[:i], n) {
			return fmt.Errorf("the name %q is taken; choose another", n)
		}
	}
	return nil
}

func checkParts(hasNew bool, params []Param) error {
	if !hasNew {
		return errors.New("its New is not set")
	}
	// These keys stand beside the parameters in a scenario.
	taken := []string{"name", "eviction", "label"}
	for _, p := range params {
		if p.kind == 0 {
			return fmt.Errorf("make parameter %q with Number, Integer, Duration, Option or Text", p.Name)
		}
		if err := checkNames(p.Name, nil, func(name string) bool { return containsFold(taken, name) }); err != nil {
			return fmt.Errorf("parameter %q: %w", p.Name, err)
		}
		if _, err := p.parse(p.Default); err != nil {
			return fmt.Errorf("the default of parameter %q is %q, which is not %s", p.Name, p.Default, p.Range())
		}
		taken = append(taken, p.Name)
	}
	return nil
}
