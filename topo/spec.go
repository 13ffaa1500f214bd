package topo

import (
	"fmt"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Spec is a scenario's topology. It takes its routers from one of Name, File, or Links and Routers.
type Spec struct {
	Name       string            `yaml:"name,omitempty" doc:"A built-in network: cernet2, exodus, three-tier, line, tree, ring, grid or transit-stub"`
	Params     map[string]string `yaml:"params,omitempty" doc:"Parameters of the built-in network"`
	File       string            `yaml:"file,omitempty" doc:"A topology file, relative to the scenario"`
	Format     string            `yaml:"format,omitempty" doc:"The file's format, detected by default: graphml, gml, cch, intra, intra-weights, ndnsim, minindn, edgelist or csv"`
	MaxSkipped *units.Fraction   `yaml:"max_skipped,omitempty" doc:"Share of an edge list's rows that may be no link; default 5%"`
	Links      []LinkSpec        `yaml:"links,omitempty" doc:"Links between routers, each [a, b] or {between: [a, b], delay: 5ms}"`
	Routers    []string          `yaml:"routers,omitempty" doc:"Routers that no link names"`
	Link       Shape             `yaml:"link,omitempty" doc:"For every link that states none, and for every link of a built-in network"`
	Access     Shape             `yaml:"access,omitempty" doc:"For the links of producers and consumers; defaults to link"`
	Producers  []string          `yaml:"producers,omitempty" doc:"Routers that get a producer; by default the network's own, or the most central router"`
	Consumers  []string          `yaml:"consumers,omitempty" doc:"Routers that get a consumer: all, edge or a list; by default the network's own, or edge"`
}

// Shape is how a link carries packets.
type Shape = graph.Shape

// LinkSpec is a link written in a scenario.
type LinkSpec struct {
	Between []string `yaml:"between,omitempty" doc:"The two routers"`
	Shape   `yaml:",inline"`
	Weight  *float64 `yaml:"weight,omitempty" doc:"Routing cost; by default the delay in milliseconds"`
}

// SetList reads the short form of a link, [a, b].
func (l *LinkSpec) SetList(routers []string) error {
	if len(routers) != 2 {
		return fmt.Errorf("a link joins two routers, not %d; write [a, b] or {between: [a, b], delay: 5ms}", len(routers))
	}
	*l = LinkSpec{Between: routers}
	return nil
}
