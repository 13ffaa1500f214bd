package topo

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/builtin"
	"github.com/cachenet/cachenet/topo/internal/format"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Build makes the network of a spec, whose file is relative to dir. Every consumer in it has a path
// to every producer. Build also returns the spec with defaults filled in and its file made
// absolute, which builds the same network.
func Build(spec Spec, dir string) (*Network, Spec, error) {
	if err := spec.check(); err != nil {
		return nil, Spec{}, err
	}
	g, err := spec.load(dir)
	if err != nil {
		return nil, Spec{}, err
	}
	n := &Network{Name: g.Name, Notes: g.Notes}
	sites := sites{graph: g}
	if spec.File != "" {
		sites.dropped = n.keepLargestPart(g)
	}
	for i, r := range g.Routers {
		n.Nodes = append(n.Nodes, Node{
			Name: r.Name, Router: i, Domain: r.Domain, Stub: r.Stub,
			Located: r.Located, Latitude: r.Latitude, Longitude: r.Longitude,
		})
	}
	if spec.Name == "" && spec.Producers == nil {
		center, _ := g.Adjacency().Center()
		spec.Producers = []string{g.Routers[center].Name}
	}
	if spec.Name == "" && spec.Consumers == nil {
		spec.Consumers = sites.edge()
	}
	access := spec.Access.Or(spec.Link)
	spec.Link = n.shapeLinks(g, spec)
	if err := n.attach(Producer, sites, spec.Producers, g.Producers, access.Or(g.ProducerLink)); err != nil {
		return nil, Spec{}, err
	}
	if err := n.attach(Consumer, sites, spec.Consumers, g.Consumers, access.Or(g.ConsumerLink)); err != nil {
		return nil, Spec{}, err
	}
	if err := n.checkPaths(); err != nil {
		return nil, Spec{}, err
	}
	return n, spec, nil
}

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
		return badinput.Key("topology", "there is no network; give a name (%s), a file, or links such as [[r1, r2]]", strings.Join(builtin.Names(), ", "))
	case len(sources) > 1:
		return badinput.Key("topology."+sources[1], "%s and %s each give a network; keep one", sources[0], sources[1])
	case len(s.Params) > 0 && s.Name == "":
		return badinput.Key("topology.params", "params belong to a built-in network; remove them, or use topology.name")
	case s.Format != "" && s.File == "":
		return badinput.Key("topology.format", "a format belongs to a file; remove it, or use topology.file")
	}
	if err := checkShape("topology.link", s.Link); err != nil {
		return err
	}
	return checkShape("topology.access", s.Access)
}

// load returns the graph as its source states it, and fills in what the source settles.
func (s *Spec) load(dir string) (g *graph.Graph, err error) {
	switch {
	case s.Name != "":
		if g, s.Params, err = builtin.New(s.Name, s.Params); err == nil {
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

// keepLargestPart returns the names of the routers that it drops.
func (n *Network) keepLargestPart(g *graph.Graph) (dropped []string) {
	parts := g.Adjacency().Parts()
	if len(parts) == 1 {
		return nil
	}
	for _, part := range parts[1:] {
		for _, r := range part {
			dropped = append(dropped, g.Routers[r].Name)
		}
	}
	n.Notes = append(n.Notes, partsNote(parts, len(g.Routers)))
	g.Keep(parts[0])
	return dropped
}

func partsNote(parts [][]int, routers int) string {
	return fmt.Sprintf("the network is in %d disconnected parts; a run takes the largest, with %d of %d routers", len(parts), len(parts[0]), routers)
}
