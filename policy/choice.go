package policy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Choice is a policy and an eviction with checked parameters.
type Choice struct {
	// Name and Eviction are the registered names, whichever alias was given.
	Name, Eviction string
	// Values has every parameter of both, defaults included, as text that resolves to the same choice.
	Values map[string]string
	Needs  Needs
	// Oracle says what the policy knows that no real router does. It is empty for most.
	Oracle string
	// Reconstructed is the definition's.
	Reconstructed bool
	// Place is the definition's, with these values. It is nil for most.
	Place func(*Placement) error

	values      Values
	newPolicy   func(*Node, Values) Policy
	newEviction func(*Node, Values, Policy) Eviction
}

// New makes the policy and the eviction of one node. A producer has no eviction.
func (c Choice) New(n *Node) (Policy, Eviction) {
	p := c.NewPolicy(n)
	if n.Cache == nil {
		return p, nil
	}
	return p, c.NewEviction(n, p)
}

// NewPolicy makes the policy of one node.
func (c Choice) NewPolicy(n *Node) Policy { return c.newPolicy(n, c.values) }

// NewEviction makes the eviction of n's cache, which may be one part of the cache that p runs in.
func (c Choice) NewEviction(n *Node, p Policy) Eviction { return c.newEviction(n, c.values, p) }

// isBareEviction reports whether the papers use an eviction's name for lce with that eviction.
func isBareEviction(name string) bool { return containsFold([]string{"lru", "fifo", "lfu"}, name) }

// expandFix reads the papers' FIX(0.3) as fix with p: 0.3. Any other name comes back as it is.
func expandFix(name string, given map[string]string) (string, map[string]string, error) {
	p, opens := strings.CutPrefix(strings.ToLower(name), "fix(")
	p, closes := strings.CutSuffix(p, ")")
	if !opens || !closes || p == "p" {
		return name, given, nil
	}
	if _, twice := given["p"]; twice {
		return "", nil, badinput.Key("p", "%s states p already; name the policy fix to set p beside it", name)
	}
	values := map[string]string{"p": p}
	maps.Copy(values, given)
	return "fix", values, nil
}

// Resolve looks up a policy and an eviction, and checks the values of their parameters. An empty
// eviction is the policy's default. An error names the key at fault: "name", "eviction" or a
// parameter.
func (r *Registry) Resolve(name, eviction string, values map[string]string) (Choice, error) {
	if isBareEviction(name) {
		if eviction != "" && !strings.EqualFold(name, eviction) {
			return Choice{}, badinput.Key("eviction", "policy %q means lce with eviction %s; name the policy lce to use eviction %q",
				name, strings.ToLower(name), eviction)
		}
		name, eviction = "lce", name
	}
	name, values, err := expandFix(name, values)
	if err != nil {
		return Choice{}, err
	}
	d := r.policy(name)
	if d == nil {
		return Choice{}, r.unknownPolicy(name)
	}
	e, err := r.evictionFor(d, eviction)
	if err != nil {
		return Choice{}, err
	}
	c := Choice{Name: d.Name, Eviction: e.Name, newPolicy: d.New, newEviction: e.New}
	if err := c.fill(slices.Concat(d.Params, e.Params), d.withPreset(name, values)); err != nil {
		return Choice{}, err
	}
	if d.Check != nil {
		if err := d.Check(c.values); err != nil {
			return Choice{}, badinput.Errorf("%w", err)
		}
	}
	c.declare(d)
	return c, nil
}

// withPreset adds to some values those of the preset that a name stands for.
func (d *Definition) withPreset(name string, given map[string]string) map[string]string {
	for _, preset := range d.Presets {
		if strings.EqualFold(preset.Name, name) {
			values := map[string]string{}
			maps.Copy(values, preset.Values)
			maps.Copy(values, given)
			return values
		}
	}
	return given
}

// declare fills in what a definition says about the choice's values.
func (c *Choice) declare(d *Definition) {
	if c.Reconstructed = d.Reconstructed; d.Needs != nil {
		c.Needs = d.Needs(c.values)
	}
	place, values := d.Place, c.values
	if place == nil && c.Needs.Servers {
		place = placeStubServers
	}
	var knows []string
	if place != nil {
		c.Place = func(p *Placement) error { return place(p, values) }
	}
	if place != nil || c.Needs.Popularity {
		knows = append(knows, "each object's true popularity")
	}
	if c.Needs.Holders {
		knows = append(knows, "what every cache holds")
	}
	c.Oracle = strings.Join(knows, " and ")
}

func (r *Registry) unknownPolicy(name string) error {
	if e := r.eviction(name); e != nil {
		return badinput.Key("name", "%q is an eviction, not a policy; write {name: lce, eviction: %s}", name, e.Name)
	}
	var names []string
	for _, d := range r.policies {
		names = append(names, d.Name)
	}
	return badinput.Key("name", "%s", badinput.Unknown("policy", name, names))
}

func (r *Registry) evictionFor(d *Definition, name string) (OwnEviction, error) {
	var names []string
	if len(d.Evictions) > 0 {
		for _, own := range d.Evictions {
			if name == "" || strings.EqualFold(own.Name, name) {
				return own, nil
			}
			names = append(names, own.Name)
		}
		return OwnEviction{}, badinput.Key("eviction", "policy %s cannot run with eviction %q, because its rule says what is evicted; use %s",
			d.Name, name, strings.Join(names, " or "))
	}
	if e := r.eviction(cmp.Or(name, "lru")); e != nil {
		return OwnEviction{Name: e.Name, Params: e.Params, New: func(n *Node, v Values, _ Policy) Eviction { return e.New(n, v) }}, nil
	}
	for _, e := range r.evictions {
		names = append(names, e.Name)
	}
	return OwnEviction{}, badinput.Key("eviction", "%s", badinput.Unknown("eviction", name, names))
}

func (c *Choice) fill(params []Param, given map[string]string) error {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.ContainsFunc(params, func(p Param) bool { return p.Name == name }) {
			return c.unknownParam(name, params)
		}
	}
	c.Values, c.values = map[string]string{}, Values{map[string]value{}}
	for _, p := range params {
		if _, clash := c.Values[p.Name]; clash {
			return badinput.Key("eviction", "policy %s and eviction %s both have a parameter %q; rename one", c.Name, c.Eviction, p.Name)
		}
		text, ok := given[p.Name]
		if !ok {
			text = p.Default
		}
		v, err := p.parse(text)
		if err != nil {
			return err
		}
		c.Values[p.Name], c.values.byName[p.Name] = v.text, v
	}
	return nil
}

func (c *Choice) unknownParam(name string, params []Param) error {
	var names, takes []string
	for _, p := range params {
		names, takes = append(names, p.Name), append(takes, fmt.Sprintf("%s (%s)", p.Name, p.Range()))
	}
	hint := ""
	if _, meant, ok := strings.Cut(badinput.Unknown("", name, names), "; did you mean "); ok {
		meant, _, _ = strings.Cut(meant, "?")
		hint = " did you mean " + meant + "?"
	}
	return badinput.Key(name, "unknown parameter %q;%s %s with %s takes %s", name, hint, c.Name, c.Eviction, cmp.Or(strings.Join(takes, ", "), "none"))
}
