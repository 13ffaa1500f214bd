package cli

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo"
)

func (t *tool) topoCommand() command {
	return command{
		name: "topo", args: "NAME|FILE",
		summary:  "Summarise a built-in network or a topology file, or export it",
		about:    "The counts are of the routers and their links as read, with every disconnected part.",
		examples: []string{"topo cernet2", "topo exodus --json", "topo cernet2 --export graphml > cernet2.graphml"},
		flags: []cli.Flag{
			jsonFlag(),
			&cli.StringFlag{Name: "export", Usage: "print the network instead, in `FORMAT` graphml or dot"},
			formatFlag(),
		},
		action: t.topo,
	}
}

func (t *tool) topo(c *cli.Context) error {
	export, formats := c.String("export"), []string{"graphml", "dot"}
	switch {
	case export != "" && c.Bool("json"):
		return badinput.Errorf("--json and --export both print to standard output; give one of them")
	case export != "" && !slices.Contains(formats, export):
		return badinput.Errorf("--export: %s", badinput.Unknown("format", export, formats))
	}
	d, err := abandonable(c.Context, func() (*topo.Description, error) { return topo.Describe(c.Args().First(), c.String("format")) })
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return t.JSON(d)
	}
	t.notes(d.Notes)
	if export != "" {
		return d.Export(t.Out, export)
	}
	components := strconv.Itoa(d.Components)
	if d.Components > 1 {
		components += fmt.Sprintf(" (a run takes the largest, of %s)", console.Count(d.Largest, "router"))
	}
	t.Table([][]string{
		{"network", d.Name},
		{"format", d.Format},
		{"routers", fmt.Sprintf("%d (%d at the edge, %d with coordinates)", d.Routers, d.Edge, d.Located)},
		{"links", strconv.Itoa(d.Links)},
		{"components", components},
		{"degree", fmt.Sprintf("%d to %d, mean %.2f", d.MinDegree, d.MaxDegree, d.MeanDegree)},
		{"diameter", console.Count(d.Diameter, "hop")},
		{"most central", d.Center},
	})
	return nil
}
