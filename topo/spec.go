package topo

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/format"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Spec describes a network to [Build]. It is the topology section of a scenario, and the doc tag of
// each field says what the field means. Set exactly one source of routers: Name, File, or Links and
// Routers. All other fields are optional.
//
// Fields may be added, so name the fields in a literal.
type Spec struct {
	Name       string              `yaml:"name,omitempty" doc:"A built-in network: cernet2, exodus, three-tier, line, tree, ring, grid or transit-stub"`
	Params     map[string]string   `yaml:"params,omitempty" doc:"Parameters of the built-in network"`
	File       string              `yaml:"file,omitempty" doc:"A topology file, relative to the scenario"`
	Format     string              `yaml:"format,omitempty" doc:"The file's format, detected by default: graphml, gml, node-link, dot, sndlib, sndlib-xml, brite, gt-itm, caida, cch, intra, intra-weights, ndnsim, minindn, edgelist or csv"`
	MaxSkipped *Fraction           `yaml:"max_skipped,omitempty" doc:"Share of an edge list's rows that may be no link; default 5%"`
	Links      []LinkSpec          `yaml:"links,omitempty" doc:"Links between routers, each [a, b] or {between: [a, b], delay: 5ms}"`
	Routers    []string            `yaml:"routers,omitempty" doc:"Routers that no link names"`
	Link       Shape               `yaml:"link,omitempty" doc:"For every link that states none, and for every link of a built-in network"`
	Access     Shape               `yaml:"access,omitempty" doc:"For the links of producers and consumers; defaults to link"`
	Producers  []string            `yaml:"producers,omitempty" doc:"Routers that get a producer, or a count of routers to spread them over; by default the network's own, or the most central router"`
	Consumers  []string            `yaml:"consumers,omitempty" doc:"Routers that get a consumer: all, edge or a list; by default the network's own, or edge"`
	Serve      string              `yaml:"serve,omitempty" enum:"split,all" doc:"split divides the objects among the producers; with all, each has every object and the nearest answers; default split"`
	Domains    map[string][]string `yaml:"domains,omitempty" doc:"The routers of each domain, as in {west: [r1, r2], east: [r3]}; by default the network's own domains"`
}

// Shape gives a link's delay, rate, loss and queue, which apply to each direction. A nil field is not
// stated, and the link takes its value from the network's source or from the defaults.
type Shape struct {
	Delay *Duration `yaml:"delay,omitempty" doc:"One-way delay; default 1ms"`
	Rate  *Rate     `yaml:"rate,omitempty" doc:"Rate in each direction, such as 100Mbps; default unlimited"`
	Loss  *Fraction `yaml:"loss,omitempty" doc:"Share of packets lost in each direction; default 0%"`
	Queue *int      `yaml:"queue,omitempty" doc:"Packets that may wait to be sent; default 1000"`
}

// Check returns an error for the first value that is out of range, with its YAML key, such as
// "delay". [Build] checks every Shape of a Spec in this way.
func (s Shape) Check() (key string, err error) { return graph.Shape(s).Check() }

// Duration is a number of nanoseconds, like a time.Duration: Duration(5 * time.Millisecond). As text
// it has a unit, as in 5ms.
type Duration = units.Duration

// Rate is a float64 number of bits per second: Rate(100e6), or 100Mbps as text. Zero is unlimited.
type Rate = units.Rate

// Fraction is a float64 from 0 to 1: Fraction(0.01), or 1% as text.
type Fraction = units.Fraction

// LinkSpec is a link between two routers in [Spec.Links]. Naming a router here creates it.
type LinkSpec struct {
	Between []string `yaml:"between,omitempty" doc:"The two routers"`
	Shape   `yaml:",inline"`
	Weight  *float64 `yaml:"weight,omitempty" doc:"Routing cost; by default the delay in milliseconds"`
}

// SetList lets the scenario's YAML reader accept [a, b] as the short form of a link. A Go program sets
// Between instead.
func (l *LinkSpec) SetList(routers []string) error {
	if len(routers) != 2 {
		return fmt.Errorf("a link joins two routers, not %d; write [a, b] or {between: [a, b], delay: 5ms}", len(routers))
	}
	*l = LinkSpec{Between: routers}
	return nil
}

// check refuses a spec with no source of routers or with several, and link values that are out of
// range.
func (s Spec) check() error {
	var sources []string
	if s.Name != "" {
		sources = append(sources, "name")
	}
	if s.File != "" {
		sources = append(sources, "file")
	}
	if len(s.Links) > 0 {
		sources = append(sources, "links")
	} else if len(s.Routers) > 0 {
		sources = append(sources, "routers")
	}
	switch {
	case len(sources) == 0:
		return badinput.Key("topology", "there is no network; give a name (%s), a file, or links such as [[r1, r2]]", strings.Join(graph.BuiltinNames(), ", "))
	case len(sources) > 1:
		return badinput.Key("topology."+sources[1], "%s and %s each give a network; keep one", sources[0], sources[1])
	case len(s.Params) > 0 && s.Name == "":
		return badinput.Key("topology.params", "params belong to a built-in network; remove them, or use topology.name")
	case s.Format != "" && s.File == "":
		return badinput.Key("topology.format", "a format belongs to a file; remove it, or use topology.file")
	case s.Serve != "" && s.Serve != "split" && s.Serve != "all":
		return badinput.Key("topology.serve", "%s", badinput.Unknown("value", s.Serve, []string{"split", "all"}))
	}
	if err := s.Link.checkAt("topology.link"); err != nil {
		return err
	}
	return s.Access.checkAt("topology.access")
}

// load returns the graph of the spec's source. It writes back into s the built-in's name and
// parameters, or the file's absolute path and format.
func (s *Spec) load(dir string) (g *graph.Graph, err error) {
	switch {
	case s.Name != "":
		if g, s.Params, err = graph.Builtin(s.Name, s.Params); err == nil {
			s.Name = g.Name
		}
	case s.File != "":
		if !filepath.IsAbs(s.File) {
			if s.File, err = filepath.Abs(filepath.Join(dir, s.File)); err != nil {
				return nil, fmt.Errorf("finding the topology file: %w", err)
			}
		}
		if g, s.Format, err = format.Read(s.File, format.Options{Format: s.Format, MaxSkipped: s.MaxSkipped}); err == nil {
			read := fmt.Sprintf("read %s as %s: %d routers, %d links", filepath.Base(s.File), s.Format, len(g.Routers), len(g.Links))
			g.Notes = append([]string{read}, g.Notes...)
		}
	default:
		g, err = inline(*s)
	}
	return g, err
}

// checkAt is Check with an error that names the value's place under the scenario key.
func (s Shape) checkAt(key string) error {
	if field, err := s.Check(); err != nil {
		return badinput.Key(key+"."+field, "%w", err)
	}
	return nil
}

// inline makes the graph of Spec.Routers and Spec.Links. Routers are numbered in the order in which
// they are first named, Spec.Routers first.
func inline(spec Spec) (*graph.Graph, error) {
	if len(spec.Links) > graph.MaxLinks {
		return nil, badinput.Key("topology.links", "there are %d links; the limit is %d", len(spec.Links), graph.MaxLinks)
	}
	g := &graph.Graph{Name: "inline"}
	index := map[string]int{}
	router := func(key, name string) (int, error) {
		name = graph.NormalizeName(name)
		if i, ok := index[name]; ok {
			return i, nil
		}
		if err := graph.CheckName(name); err != nil {
			return 0, badinput.Key(key, "%w", err)
		}
		if len(g.Routers) == graph.MaxRouters {
			return 0, badinput.Key(key, "there are more routers than the limit of %d", graph.MaxRouters)
		}
		index[name] = len(g.Routers)
		g.Routers = append(g.Routers, graph.Router{Name: name})
		return index[name], nil
	}
	for i, name := range spec.Routers {
		if _, err := router(fmt.Sprintf("topology.routers[%d]", i), name); err != nil {
			return nil, err
		}
	}
	first := map[[2]int]int{}
	for i, l := range spec.Links {
		key := fmt.Sprintf("topology.links[%d]", i)
		link, err := l.link(key)
		if err != nil {
			return nil, err
		}
		if link.A, err = router(key, l.Between[0]); err != nil {
			return nil, err
		}
		if link.B, err = router(key, l.Between[1]); err != nil {
			return nil, err
		}
		if link.A == link.B {
			return nil, badinput.Key(key, "this link joins %q to itself; name two routers, or list a lone router under topology.routers", l.Between[0])
		}
		if earlier, ok := first[graph.Pair(link.A, link.B)]; ok {
			return nil, badinput.Key(key, "%q and %q are already joined by links[%d]; a link carries both directions, so remove one", l.Between[0], l.Between[1], earlier)
		}
		first[graph.Pair(link.A, link.B)] = i
		g.Links = append(g.Links, link)
	}
	return g, nil
}

// link checks l and converts it. The caller sets the two ends.
func (l LinkSpec) link(key string) (graph.Link, error) {
	link := graph.Link{Shape: graph.Shape(l.Shape)}
	if len(l.Between) != 2 {
		return link, badinput.Key(key, "a link joins two routers, not %d; write between: [a, b]", len(l.Between))
	}
	if l.Weight != nil {
		if link.Weight = *l.Weight; !(link.Weight >= graph.MinWeight && link.Weight <= graph.MaxWeight) {
			return link, badinput.Key(key+".weight", "a weight of %g is out of range; write %g to %g", link.Weight, graph.MinWeight, graph.MaxWeight)
		}
	}
	return link, l.checkAt(key)
}
