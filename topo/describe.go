package topo

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/builtin"
	"github.com/cachenet/cachenet/topo/internal/format"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// Description summarises the routers of a built-in network or of a file as read, with all its parts.
type Description struct {
	Name string `json:"name"`
	// Format is the file's, or "built-in".
	Format  string `json:"format"`
	Routers int    `json:"routers"`
	// Links counts distinct pairs of routers.
	Links int `json:"links"`
	// Components counts connected parts, lone routers included.
	Components int `json:"components"`
	// Largest counts the routers of the largest part. Diameter, in hops, Center, the most central
	// router, and Edge, the number of routers of the least degree, are of that part.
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
	Notes []string `json:"notes"`

	graph *graph.Graph
}

// Describe reads a built-in network, with its default parameters, or else a file. An empty
// fileFormat is detected.
func Describe(nameOrFile, fileFormat string) (*Description, error) {
	d := &Description{Format: "built-in"}
	var err error
	if fileFormat == "" && slices.Contains(builtin.Names(), strings.ToLower(nameOrFile)) {
		d.graph, _, err = builtin.New(nameOrFile, nil)
	} else if _, missing := os.Stat(nameOrFile); errors.Is(missing, fs.ErrNotExist) && !strings.ContainsAny(nameOrFile, `./\`) {
		err = badinput.Errorf("%s, or the path of a file", badinput.Unknown("network", nameOrFile, builtin.Names()))
	} else {
		d.graph, d.Format, err = format.Read(nameOrFile, format.Options{Format: fileFormat})
	}
	if bad, ok := errors.AsType[*badinput.Error](err); ok {
		bad.Key = "" // there is no scenario here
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
	parts, degree := adj.Parts(), adj.Degree()
	d.Name, d.Notes = g.Name, append([]string{}, g.Notes...)
	d.Routers, d.Links, d.Components, d.Largest = len(g.Routers), len(g.Links), len(parts), len(parts[0])
	d.MinDegree, d.MaxDegree = int(slices.Min(degree)), int(slices.Max(degree))
	d.MeanDegree = 2 * float64(d.Links) / float64(d.Routers)
	for _, r := range g.Routers {
		d.Names = append(d.Names, r.Name)
		if r.Located {
			d.Located++
		}
	}
	center, diameter := adj.Center()
	d.Center, d.Diameter = d.Names[center], diameter
	largest := *g
	largest.Keep(parts[0])
	d.Edge = len(largest.Adjacency().Edge())
	if len(parts) > 1 {
		d.Notes = append(d.Notes, partsNote(parts, d.Routers))
	}
}

// Export writes the routers and links, with what their source states of them, as "graphml" or
// "dot". The GraphML reads back as the same graph.
func (d *Description) Export(w io.Writer, as string) error {
	switch strings.ToLower(as) {
	case "graphml":
		return format.WriteGraphML(w, d.graph)
	case "dot":
		return format.WriteDOT(w, d.graph)
	}
	return badinput.Errorf("%s", badinput.Unknown("export format", as, []string{"graphml", "dot"}))
}
