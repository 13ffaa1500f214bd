package graph

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
)

// builtin is a network that a scenario can ask for by name. To add one, write a function that returns
// it and list that function in builtins.
type builtin struct {
	name   string
	params []param
	make   func(paramValues) (*Graph, error)
}

func builtins() []builtin {
	return []builtin{cernet2(), exodus(), threeTier(), line(), tree(), ring(), grid(), transitStub()}
}

// BuiltinNames lists the built-in networks.
func BuiltinNames() []string {
	var names []string
	for _, n := range builtins() {
		names = append(names, n.name)
	}
	return names
}

// Builtin generates the named network. It also returns the parameters with their defaults filled in.
func Builtin(name string, given map[string]string) (*Graph, map[string]string, error) {
	i := slices.Index(BuiltinNames(), strings.ToLower(name))
	if i < 0 {
		return nil, nil, badinput.Key("topology.name", "%s. A file goes in topology.file", badinput.Unknown("network", name, BuiltinNames()))
	}
	n := builtins()[i]
	v := paramValues{}
	for _, p := range n.params {
		v[p.name] = p.byDefault
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		at := slices.IndexFunc(n.params, func(p param) bool { return p.name == key })
		if at < 0 {
			return nil, nil, n.unknownParam(key)
		}
		var ok bool
		if v[key], ok = n.params[at].parse(given[key]); !ok {
			return nil, nil, badinput.Key("topology.params."+key, "%q is not valid for %s; write %s", given[key], n.name, n.params[at].allowed())
		}
	}
	g, err := n.make(v)
	if err != nil {
		return nil, nil, err
	}
	g.Name = n.name
	if len(n.params) == 0 {
		return g, nil, nil
	}
	filled := map[string]string{}
	for _, p := range n.params {
		filled[p.name] = p.format(v[p.name])
	}
	return g, filled, nil
}

func (n builtin) unknownParam(key string) error {
	if len(n.params) == 0 {
		return badinput.Key("topology.params."+key, "%s takes no parameters; remove %q", n.name, key)
	}
	var names, ranges []string
	for _, p := range n.params {
		names = append(names, p.name)
		ranges = append(ranges, p.name+" is "+p.allowed())
	}
	return badinput.Key("topology.params."+key, "%s (%s)", badinput.Unknown(n.name+" parameter", key, names), strings.Join(ranges, "; "))
}

// checkSize refuses a network that would exceed the limits, before it is generated. The counts are
// floats so that they cannot overflow.
func checkSize(routers, links, hosts float64) error {
	for _, c := range []struct {
		what         string
		count, limit float64
	}{{"routers", routers, MaxRouters}, {"links", links, MaxLinks}, {"nodes", routers + hosts, MaxNodes}} {
		if c.count > c.limit {
			return badinput.Key("topology.params", "these parameters give %.8g %s; the limit is %.0f", c.count, c.what, c.limit)
		}
	}
	return nil
}

// addRouters adds prefix1 to prefixN and returns their indices.
func (g *Graph) addRouters(prefix string, count int) []int {
	added := make([]int, count)
	for i := range added {
		added[i] = len(g.Routers)
		g.Routers = append(g.Routers, Router{Name: fmt.Sprint(prefix, i+1)})
	}
	return added
}

func (g *Graph) addLink(a, b int, shape Shape) {
	g.Links = append(g.Links, Link{A: a, B: b, Shape: shape})
}

func hostsAt(routers ...int) []Host {
	hosts := make([]Host, len(routers))
	for i, r := range routers {
		hosts[i].Router = r
	}
	return hosts
}

type paramKind int

const (
	integer paramKind = iota
	fraction
	boolean
)

// param is a parameter of a built-in network. min and max apply only to integers.
type param struct {
	name                string
	kind                paramKind
	byDefault, min, max float64
}

// paramValues holds every parameter of a network by name. A boolean is 0 or 1.
type paramValues map[string]float64

func (v paramValues) count(name string) int { return int(v[name]) }

func (p param) allowed() string {
	switch p.kind {
	case fraction:
		return "a share from 0 to 1"
	case boolean:
		return "true or false"
	}
	return fmt.Sprintf("a whole number from %.0f to %.0f", p.min, p.max)
}

func (p param) parse(text string) (value float64, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	switch p.kind {
	case fraction:
		var f units.Fraction
		err := f.UnmarshalText([]byte(text))
		return float64(f), err == nil
	case boolean:
		if text == "true" || text == "yes" || text == "on" {
			return 1, true
		}
		return 0, text == "false" || text == "no" || text == "off"
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return value, err == nil && value == math.Trunc(value) && value >= p.min && value <= p.max
}

func (p param) format(value float64) string {
	if p.kind == boolean {
		return strconv.FormatBool(value == 1)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
