package topo

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/format"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Description summarises the routers and links of a built-in network or a file, before producers and
// consumers are attached and with every disconnected component. [Describe] makes one.
type Description struct {
	Name string `json:"name"`
	// Format is the file's format, or "built-in".
	Format  string `json:"format"`
	Routers int    `json:"routers"`
	// Links counts distinct pairs of routers.
	Links int `json:"links"`
	// Components counts connected components. A router without links is one.
	Components int `json:"components"`
	// Largest counts the routers of the largest component. The next three fields describe that
	// component: Diameter is in hops, Center is the router with the least total hops to the others,
	// and Edge counts the routers of least degree.
	Largest  int    `json:"largest_component"`
	Diameter int    `json:"diameter"`
	Center   string `json:"center"`
	Edge     int    `json:"edge_routers"`
	// The degrees count links between routers.
	MinDegree  int     `json:"min_degree"`
	MeanDegree float64 `json:"mean_degree"`
	MaxDegree  int     `json:"max_degree"`
	// Located counts the routers with coordinates.
	Located int `json:"located"`
	// Names lists the routers as a scenario must spell them.
	Names []string `json:"router_names"`
	// Notes say what was assumed or left out in reading, one line each.
	Notes []string `json:"notes"`

	graph *graph.Graph
}

// Describe summarises the built-in network of that name, with its default parameters, or else the file
// at that path. If fileFormat is empty, the format is detected from the content.
func Describe(nameOrFile, fileFormat string) (*Description, error) {
	d := &Description{Format: "built-in"}
	var err error
	if fileFormat == "" && slices.Contains(graph.BuiltinNames(), strings.ToLower(nameOrFile)) {
		d.graph, _, err = graph.Builtin(nameOrFile, nil)
	} else if _, missing := os.Stat(nameOrFile); errors.Is(missing, fs.ErrNotExist) && !strings.ContainsAny(nameOrFile, `./\`) {
		err = badinput.Errorf("%s, or the path of a file", badinput.Unknown("network", nameOrFile, graph.BuiltinNames()))
	} else {
		d.graph, d.Format, err = format.Read(nameOrFile, format.Options{Format: fileFormat})
	}
	if bad, ok := errors.AsType[*badinput.Error](err); ok {
		bad.Key = "" // the caller gave no scenario, so a scenario key would mislead
	}
	if err != nil {
		return nil, err
	}
	d.measure()
	return d, nil
}

func (d *Description) measure() {
	g := d.graph
	adj := g.Adjacency()
	parts, degree := adj.Components(), adj.Degree()
	d.Name, d.Names, d.Notes = g.Name, g.RouterNames(), append([]string{}, g.Notes...)
	d.Routers, d.Links, d.Components, d.Largest = len(g.Routers), len(g.Links), len(parts), len(parts[0])
	d.MinDegree, d.MaxDegree = int(slices.Min(degree)), int(slices.Max(degree))
	d.MeanDegree = 2 * float64(d.Links) / float64(d.Routers)
	for _, r := range g.Routers {
		if r.Located {
			d.Located++
		}
	}
	center, diameter := adj.Center()
	d.Center, d.Diameter = d.Names[center], diameter
	largest := *g
	largest.Keep(parts[0])
	d.Edge = len(largest.Adjacency().LeastDegree())
	if len(parts) > 1 {
		d.Notes = append(d.Notes, componentsNote(parts, d.Routers))
	}
}

// Export writes the routers and links, with the values that their source states, in the format
// "graphml" or "dot". Either reads back as the same graph. d must come from [Describe].
func (d *Description) Export(w io.Writer, as string) error {
	switch strings.ToLower(as) {
	case "graphml":
		return format.WriteGraphML(w, d.graph)
	case "dot":
		return format.WriteDOT(w, d.graph)
	}
	return badinput.Errorf("%s", badinput.Unknown("export format", as, []string{"graphml", "dot"}))
}
