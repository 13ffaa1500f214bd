package cli

// The command table, and what it shares with plot.

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

func (t *tool) tableCommand() command {
	return command{
		name: "table", args: "DIR [METRIC]...",
		summary: "Print means and intervals as text, CSV, Markdown or LaTeX",
		about:   "Each setting that --where leaves open gets rows of its own. One --y may be followed by several metrics.",
		examples: []string{
			"table results/sweep --y hit_ratio",
			"table results/sweep --y hit_ratio latency_ms_mean --where cache.size=20 --format latex",
		},
		flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "y", Usage: "show `METRIC`, a column of summary.csv"},
			whereFlag(),
			&cli.StringFlag{Name: "format", Value: "text", Usage: "print the table as `NAME`: text, csv, markdown or latex"},
			labelFlag(),
			mixBuildsFlag(),
		},
		action: t.table,
	}
}

func (t *tool) table(c *cli.Context) (err error) {
	o := report.TableOptions{Format: c.String("format")}
	for _, list := range slices.Concat(c.StringSlice("y"), c.Args().Tail()) {
		o.Y = append(o.Y, strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })...)
	}
	if o.Where, o.Renames, err = chosenRuns(c); err != nil {
		return err
	}
	spool := newSpool()
	defer spool.Close()
	results, err := t.readForPaper(c, spool)
	if err != nil {
		return err
	}
	if err := results.Tabulate(t.Out, o); err != nil {
		return err
	}
	t.warnOfResults(results)
	return nil
}

func whereFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "where", KeepSpace: true, Usage: "keep the runs with `KEY=VALUE`, for a swept key, label, policy or eviction"}
}

func labelFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "label", KeepSpace: true, Usage: "rename a policy, as `LABEL=NAME`"}
}

// chosenRuns reads --where and --label.
func chosenRuns(c *cli.Context) (where []report.Condition, renames []report.Rename, err error) {
	for _, text := range c.StringSlice("where") {
		key, value, found := strings.Cut(text, "=")
		if !found {
			return nil, nil, badinput.Errorf("--where %s: write KEY=VALUE, as in --where cache.size=20", text)
		}
		where = append(where, report.Condition{Key: strings.TrimSpace(key), Value: strings.TrimSpace(value)})
	}
	for _, text := range c.StringSlice("label") {
		// A label such as "fix p=0.5" holds the sign itself, so the last one separates.
		at := strings.LastIndex(text, "=")
		if at < 1 || at == len(text)-1 {
			return nil, nil, badinput.Errorf("--label %s: write LABEL=NAME, as in --label lce=LRU", text)
		}
		renames = append(renames, report.Rename{Label: text[:at], Name: text[at+1:]})
	}
	return where, renames, nil
}

func (t *tool) readForPaper(c *cli.Context, spool *results.Spool) (*report.Results, error) {
	t.mayQuit("interrupted")
	return outdir.Read(spool, c.Bool("mix-builds"), c.Args().First())
}

// warnOfResults repeats the warnings that someone who publishes the results must not miss.
func (t *tool) warnOfResults(results *report.Results) {
	t.notes(slices.DeleteFunc(slices.Clone(results.Notes), func(note string) bool {
		return !strings.HasPrefix(note, "warning: ") && !strings.Contains(note, "different builds")
	}))
	t.warnOfMissing(results, orchestrator.Shard{})
	if unfaithful(results) != nil {
		t.sayFidelity(results)
	}
}
