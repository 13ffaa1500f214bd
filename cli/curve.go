package cli

import (
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/traffic"
)

// tracedCurve is the JSON of trace --curve.
type tracedCurve struct {
	*traffic.Description
	Warnings []string       `json:"warnings"`
	Curve    *results.Curve `json:"curve"`
}

// traceCurve is trace --curve: the trace's summary, and LRU's hit ratios by cache size.
func (t *tool) traceCurve(c *cli.Context, format traffic.TraceFormat) error {
	traced, err := describeInput(c, func(path string) (*tracedCurve, error) {
		d, err := traffic.Describe(c.Context, path, format)
		if err != nil {
			return nil, err
		}
		curve, err := traffic.LRUCurve(c.Context, path, format)
		return &tracedCurve{d, warningsAmong(d.Notes), curve}, err
	})
	if err != nil {
		return err
	}
	name, curve := filepath.Base(c.Args().First()), (*report.Curve)(traced.Curve)
	if name == "-" {
		name = "stdin"
	}
	dir, err := outdir.Take(c.String("out"), resultsFolder, name)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Vacant(report.CurveFile); err != nil {
		return err
	}
	if err := curve.Write(dir.Path, name, report.Options{}); err != nil {
		return dir.Explain(err)
	}
	defer t.sayWhere(dir.Path)
	if c.Bool("json") {
		return t.JSON(traced)
	}
	t.Printf("%s\n\n%s", strings.TrimRight(traced.String(), "\n"), curve.Table())
	return nil
}
