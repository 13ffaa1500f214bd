package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// The commands that summarise an input file: topo and trace.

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

func (t *tool) traceCommand() command {
	return command{
		name: "trace", args: "FILE",
		summary:  "Summarise a request trace: counts, one-timers and a fitted Zipf exponent",
		about:    "The flags say how to read it, as the workload's keys of the same names do in a scenario.",
		examples: []string{"trace access.log.gz", "trace requests.csv --column object=url --column time=1 --json"},
		flags: []cli.Flag{
			jsonFlag(),
			formatFlag(),
			&cli.StringSliceFlag{Name: "column", Usage: "say which column holds the object, time, size, client or method, as `WHAT=COLUMN`"},
			switchFlag("header", "the table begins with a header; --header=false says that it does not"),
			&cli.StringFlag{Name: "methods", Usage: "count the methods in this `LIST`, such as GET,HEAD, or all", DefaultText: "GET"},
			&cli.StringFlag{Name: "time-unit", Usage: "times that are plain numbers are in `UNIT` d, s, ms, us or ns"},
			&cli.StringFlag{Name: "dates", Usage: "dates such as 01/02/2024 are in `ORDER` dmy or mdy"},
			&cli.StringFlag{Name: "max-skipped", Usage: "allow this `SHARE` of unreadable lines", DefaultText: "5%"},
		},
		action: func(c *cli.Context) error {
			format, err := traceFormat(c)
			if err != nil {
				return err
			}
			d, err := abandonable(c.Context, func() (*traffic.Description, error) { return traffic.Describe(c.Context, c.Args().First(), format) })
			if err != nil {
				return err
			}
			if c.Bool("json") {
				return t.JSON(d)
			}
			t.Printf("%s\n", strings.TrimRight(d.String(), "\n"))
			return nil
		},
	}
}

func traceFormat(c *cli.Context) (traffic.TraceFormat, error) {
	f := traffic.TraceFormat{
		Format: c.String("format"), TimeUnit: c.String("time-unit"), Dates: c.String("dates"),
		Methods: strings.FieldsFunc(c.String("methods"), func(r rune) bool { return r == ',' || r == ' ' }),
	}
	if c.IsSet("header") {
		f.Header = new(c.Bool("header"))
	}
	if c.IsSet("max-skipped") {
		f.MaxSkipped = new(units.Fraction)
		if err := f.MaxSkipped.UnmarshalText([]byte(c.String("max-skipped"))); err != nil {
			return f, badinput.Errorf("--max-skipped: %w", err)
		}
	}
	columns := map[string]*string{
		"object": &f.Columns.Object, "time": &f.Columns.Time, "size": &f.Columns.Size, "client": &f.Columns.Client, "method": &f.Columns.Method,
	}
	for _, given := range c.StringSlice("column") {
		what, column, _ := strings.Cut(given, "=")
		if columns[what] == nil || column == "" {
			return f, badinput.Errorf("--column %s: write object, time, size, client or method, then = and a heading or a number, as in --column object=2", given)
		}
		*columns[what] = column
	}
	return f, nil
}
