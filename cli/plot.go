package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report"
)

func (t *tool) plotCommand() command {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "y", Usage: "draw `METRIC`, a column of summary.csv"},
		&cli.StringFlag{Name: "x", Usage: "draw it against `KEY`: a swept key, time or policy", DefaultText: "the swept key that is left open"},
		whereFlag(),
		&cli.StringSliceFlag{Name: "panels", Usage: "give each value of the swept `KEY` a panel"},
		&cli.StringFlag{Name: "out", Aliases: []string{"o"}, Usage: "write `FILE`, whose name ends in .pdf, .svg or .png"},
		&cli.StringFlag{Name: "width", Value: "85mm", Usage: "make the figure this wide on paper: a `LENGTH` in mm, cm, in or pt"},
		&cli.StringFlag{Name: "height", Usage: "give the y axis this `LENGTH`", DefaultText: "one that suits the width"},
		switchFlag("mono", "draw in black and grey"),
		labelFlag(),
	}
	for _, axis := range []string{"x", "y"} {
		flags = append(flags,
			&cli.StringFlag{Name: axis + "-label", Usage: "name the " + axis + " axis `TEXT`"},
			&cli.StringFlag{Name: axis + "-range", Usage: "show `MIN..MAX` on the " + axis + " axis; either may be left out"},
			&cli.StringFlag{Name: axis + "-scale", Usage: "give the " + axis + " axis this `SCALE`: linear or log"})
	}
	return command{
		name: "plot", args: "DIR",
		summary: "Draw one figure from results, at the size of a paper's column",
		about:   "Each swept key must be on the x axis, fixed by --where, or given --panels.",
		examples: []string{
			"plot results/sweep --y hit_ratio -o hits.pdf",
			"plot results/sweep --y latency_ms_mean --x time --where cache.size=20 --mono -o latency.pdf",
		},
		flags:  append(flags, mixBuildsFlag()),
		action: t.plot,
	}
}

func (t *tool) plot(c *cli.Context) error {
	o, err := plotOptions(c)
	if err != nil {
		return err
	}
	path := c.String("out")
	if path == "" {
		return badinput.Errorf("plot needs -o with the file to write, as in -o figure.pdf")
	} else if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return badinput.Errorf("-o %s: there is no folder %s; make it first", path, filepath.Dir(path))
	} else if info, err := os.Stat(path); err == nil && info.IsDir() {
		return badinput.Errorf("-o %s: this is a folder; name a file", path)
	}
	spool := newSpool()
	defer spool.Close()
	results, err := t.readForPaper(c, spool)
	if err != nil {
		return err
	}
	notes, err := results.Plot(path, o)
	if err != nil {
		return err
	}
	t.warnOfResults(results)
	t.notes(notes)
	t.Say("Figure: %s", path)
	return nil
}

func plotOptions(c *cli.Context) (o report.PlotOptions, err error) {
	o = report.PlotOptions{Y: c.String("y"), X: c.String("x"), Panels: c.StringSlice("panels"), Mono: c.Bool("mono")}
	if o.Where, o.Renames, err = chosenRuns(c); err != nil {
		return o, err
	}
	if o.WidthMM, err = millimetres(c, "width"); err != nil {
		return o, err
	}
	if o.HeightMM, err = millimetres(c, "height"); err != nil {
		return o, err
	}
	if o.XAxis, err = plotAxis(c, "x"); err != nil {
		return o, err
	}
	o.YAxis, err = plotAxis(c, "y")
	return o, err
}

func plotAxis(c *cli.Context, name string) (report.PlotAxis, error) {
	axis, text := report.PlotAxis{Label: c.String(name + "-label"), Scale: c.String(name + "-scale")}, c.String(name+"-range")
	var found bool
	if axis.Min, axis.Max, found = strings.Cut(text, ".."); text != "" && !found {
		return axis, badinput.Errorf("--%s-range %s: write MIN..MAX, as in 0..50", name, text)
	}
	return axis, nil
}

var length = regexp.MustCompile(`^(\d*\.?\d+) *(mm|cm|in|pt)$`)

// millimetres reads a flag that gives a length. A point is TeX's, 1/72.27 inch, since that is what
// \the\columnwidth prints.
func millimetres(c *cli.Context, flag string) (float64, error) {
	text := c.String(flag)
	if text == "" {
		return 0, nil
	}
	if parts := length.FindStringSubmatch(strings.ToLower(text)); parts != nil {
		if number, err := strconv.ParseFloat(parts[1], 64); err == nil && number > 0 {
			return number * map[string]float64{"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72.27}[parts[2]], nil
		}
	}
	return 0, badinput.Errorf("--%s %s: write a length in mm, cm, in or pt, as in 85mm", flag, text)
}
