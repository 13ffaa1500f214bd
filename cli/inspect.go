package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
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
		about:    "The counts are of the routers and their links as read, with every disconnected part. The file - is standard input.",
		examples: []string{"topo cernet2", "topo exodus --json", "topo cernet2 --export graphml > cernet2.graphml"},
		flags: []cli.Flag{
			jsonFlag(),
			&cli.StringFlag{Name: "export", Usage: "print the network instead, in this `FORMAT`: graphml or dot"},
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
	d, err := describeInput(c, func(path string) (*topo.Description, error) { return topo.Describe(path, c.String("format")) })
	if err != nil {
		return err
	}
	if c.Bool("json") {
		return t.JSON(struct {
			*topo.Description
			Warnings []string `json:"warnings"`
		}{d, warningsAmong(d.Notes)})
	}
	for _, note := range d.Notes {
		if text, warns := strings.CutPrefix(note, "warning: "); warns {
			t.Warn("%s", text)
		} else {
			t.Note("%s", note)
		}
	}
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
		about:    "The flags say how to read it, as the workload's keys of the same names do in a scenario. The file - is standard input.",
		examples: []string{"trace access.log.gz", "trace access.log.gz --curve", "trace requests.csv --column object=url --column time=1 --json"},
		flags: []cli.Flag{
			jsonFlag(),
			formatFlag(),
			&cli.StringSliceFlag{Name: "column", Usage: "say which column holds the object, time, size, client, method, status, count, host or query, as `WHAT=COLUMN`"},
			switchFlag("header", "the table begins with a header; --header=false says that it does not"),
			&cli.StringFlag{Name: "methods", Usage: "count the methods in this `LIST`, such as GET,HEAD, or all", DefaultText: "GET"},
			&cli.StringFlag{Name: "statuses", Usage: "count the lines with the HTTP statuses in this `LIST`, such as 200,206", DefaultText: "all"},
			&cli.StringFlag{Name: "time-unit", Usage: "times that are plain numbers are in this `UNIT`: d, s, ms, us or ns"},
			&cli.StringFlag{Name: "dates", Usage: "dates such as 01/02/2024 are in this `ORDER`: dmy or mdy"},
			&cli.StringFlag{Name: "max-skipped", Usage: "allow this `SHARE` of unreadable lines", DefaultText: "5%"},
			switchFlag("curve", "also give LRU's hit ratios for every cache size, as a table and a figure"),
			&cli.StringFlag{Name: "out", Usage: "with --curve, write the figure into `DIR`", DefaultText: resultsFolder + "/FILE-TIME"},
		},
		action: func(c *cli.Context) error {
			format, err := traceFormat(c)
			switch {
			case err != nil:
				return err
			case c.Bool("curve"):
				return t.traceCurve(c, format)
			case c.IsSet("out"):
				return badinput.Errorf("--out goes with --curve, which draws a figure")
			}
			d, err := describeInput(c, func(path string) (*traffic.Description, error) { return traffic.Describe(c.Context, path, format) })
			if err != nil {
				return err
			}
			if c.Bool("json") {
				return t.JSON(struct {
					*traffic.Description
					Warnings []string `json:"warnings"`
				}{d, warningsAmong(d.Notes)})
			}
			t.Printf("%s\n", strings.TrimRight(d.String(), "\n"))
			return nil
		},
	}
}

func traceFormat(c *cli.Context) (traffic.TraceFormat, error) {
	list := func(flag string) []string {
		return strings.FieldsFunc(c.String(flag), func(r rune) bool { return r == ',' || r == ' ' })
	}
	f := traffic.TraceFormat{
		Format: c.String("format"), TimeUnit: c.String("time-unit"), Dates: c.String("dates"),
		Methods: list("methods"),
	}
	for _, word := range list("statuses") {
		status, err := strconv.Atoi(word)
		if err != nil {
			return f, badinput.Errorf("--statuses: %q is no number; write a list such as 200,206", word)
		}
		f.Statuses = append(f.Statuses, status)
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
		"status": &f.Columns.Status, "count": &f.Columns.Count, "host": &f.Columns.Host, "query": &f.Columns.Query,
	}
	for _, given := range c.StringSlice("column") {
		what, column, _ := strings.Cut(given, "=")
		if columns[what] == nil || column == "" {
			return f, badinput.Errorf("--column %s: write object, time, size, client, method, status, count, host or query, then = and a heading or a number, as in --column object=2", given)
		}
		*columns[what] = column
	}
	return f, nil
}

// warningsAmong returns the notes that are warnings, without their prefix.
func warningsAmong(notes []string) []string {
	warnings := []string{}
	for _, note := range notes {
		if text, warns := strings.CutPrefix(note, "warning: "); warns {
			warnings = append(warnings, text)
		}
	}
	return warnings
}

// describeInput calls describe with the command's argument. For "-" it passes a temporary copy of
// standard input, since a reader may have to go through its file twice.
func describeInput[T any](c *cli.Context, describe func(path string) (*T, error)) (*T, error) {
	if path := c.Args().First(); path != "-" {
		return abandonable(c.Context, func() (*T, error) { return describe(path) })
	}
	dir, err := os.MkdirTemp("", "cachenet-stdin-")
	if err != nil {
		return nil, fmt.Errorf("keeping a copy of standard input: %w", err)
	}
	defer os.RemoveAll(dir)
	file, err := os.Create(filepath.Join(dir, "stdin"))
	if err != nil {
		return nil, fmt.Errorf("keeping a copy of standard input: %w", err)
	}
	d, err := abandonable(c.Context, func() (*T, error) {
		_, err := io.Copy(file, os.Stdin)
		if err = errors.Join(err, file.Close()); err != nil {
			return nil, fmt.Errorf("keeping a copy of standard input: %w", err)
		}
		return describe(file.Name())
	})
	if badinput.Is(err) {
		err = badinput.Errorf("%s", strings.ReplaceAll(err.Error(), file.Name(), "standard input"))
	}
	return d, err
}
