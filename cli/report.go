package cli

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

func (t *tool) reportCommand() command {
	return command{
		name: "report", args: "DIR...",
		summary: "Draw a report again, or merge shards into one",
		about: "Each DIR is an output folder, finished or not, or a folder of shards. Runs that are\n" +
			"missing are named. Results of different scenarios or builds are refused.",
		examples: []string{"report results/sweep", "report shard-1 shard-2 --out merged"},
		flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write the report into `DIR`", DefaultText: "DIR itself, or for several " + resultsFolder + "/NAME-TIME"},
			rankByFlag(),
			strictFlag(),
			mixBuildsFlag(),
			echartsFlag(),
		},
		action: t.report,
	}
}

func rankByFlag() cli.Flag {
	return &cli.StringFlag{Name: "rank-by", Usage: "rank the policies by `METRIC`, a column of summary.csv", DefaultText: "measure.rank_by, or hit_ratio"}
}

// reportOptions reads the flags that say how a report is drawn.
func reportOptions(c *cli.Context) report.Options {
	return report.Options{ECharts: c.String("echarts"), RankBy: c.String("rank-by")}
}

func (t *tool) report(c *cli.Context) error {
	options := reportOptions(c)
	if err := options.Validate(); err != nil {
		return err
	}
	t.mayQuit("interrupted before the report was done; no result is lost")
	spool := newSpool()
	defer spool.Close()
	results, dir, err := gather(spool, c.Args().Slice(), c.String("out"), c.Bool("mix-builds"))
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Finish(results, options); err != nil {
		return err
	}
	if err := t.show(c, results, orchestrator.Shard{}); err != nil {
		return err
	}
	t.sayWhere(dir.Path)
	return strictness(c, results)
}

// newSpool keeps about 20 MB of runs whole, so that a small job needs no temporary file.
func newSpool() *results.Spool { return results.NewSpool(100_000) }

// gather reads the inputs, and locks the folder that their report goes into.
func gather(spool *results.Spool, inputs []string, out string, mixBuilds bool) (results *report.Results, dir *outdir.Dir, err error) {
	if info, err := os.Stat(inputs[0]); err == nil && out == "" && len(inputs) == 1 {
		if info.IsDir() {
			out = inputs[0]
		} else if info.Name() == "results.json" {
			out = filepath.Dir(inputs[0])
		}
	}
	if out == "" {
		if results, err = outdir.Read(spool, mixBuilds, inputs...); err == nil {
			dir, err = outdir.Take("", resultsFolder, results.Name)
		}
		return results, dir, err
	}
	// The folder is locked before it is read, or a run saved in between would be lost.
	if dir, err = outdir.Take(out, "", ""); err != nil {
		return nil, nil, err
	}
	if slices.ContainsFunc(inputs, func(in string) bool { return sameFile(in, filepath.Join(out, "results.json")) }) {
		inputs = append(inputs, out)
	}
	if results, err = outdir.Read(spool, mixBuilds, inputs...); err == nil {
		err = replaceable(dir, inputs)
	}
	if err != nil {
		dir.Close()
		return nil, nil, err
	}
	return results, dir, nil
}

// replaceable returns an error if dir holds results that are not among the inputs, and so would be lost.
func replaceable(dir *outdir.Dir, inputs []string) error {
	switch {
	case !outdir.Holds(dir.Path):
		return dir.Vacant()
	case !slices.ContainsFunc(inputs, func(in string) bool { return sameFile(in, dir.Path) }):
		return badinput.Errorf("%s already holds results; name it among the folders to merge, or choose another with --out", dir.Path)
	}
	return nil
}

func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

// show prints the comparison table, then the notes and the warnings about missing or unfaithful runs.
func (t *tool) show(c *cli.Context, results *report.Results, shard orchestrator.Shard) error {
	if len(results.Runs) > 0 {
		ranked := *results
		ranked.RankBy = cmp.Or(c.String("rank-by"), results.RankBy)
		if err := ranked.WriteTable(t.Out); err != nil {
			return err
		}
	}
	t.notes(results.Notes)
	t.warnOfMissing(results, shard)
	t.sayFidelity(results)
	return nil
}

// notes shows each note once. One that begins with "warning: " is shown as a warning.
func (t *tool) notes(notes []string) {
	for _, note := range notes {
		if slices.Contains(t.noted, note) {
			continue
		}
		t.noted = append(t.noted, note)
		if warning, ok := strings.CutPrefix(note, "warning: "); ok {
			t.Warn("%s", warning)
		} else {
			t.Note("%s", note)
		}
	}
}

func (t *tool) warnOfMissing(results *report.Results, shard orchestrator.Shard) {
	const named = 20
	planned, missing := 0, []string{}
	absent := map[string]bool{}
	for _, name := range results.Missing() {
		absent[name] = true
	}
	for i, name := range results.Planned {
		if shard.Holds(i) {
			if planned++; absent[name] {
				missing = append(missing, name)
			}
		}
	}
	if len(missing) == 0 {
		return
	}
	list := strings.Join(missing[:min(named, len(missing))], "; ")
	if len(missing) > named {
		list += fmt.Sprintf("; and %d more", len(missing)-named)
	}
	t.Warn("missing %d of %s: %s", len(missing), console.Count(planned, "run"), list)
}

// sayFidelity gives the verdict on emulated runs.
func (t *tool) sayFidelity(all *report.Results) {
	const named = 8
	runs := unfaithful(all)
	if len(runs) == 0 {
		if slices.ContainsFunc(all.Runs, func(run report.Run) bool { return run.Fidelity.Twin != nil }) {
			t.Say("Faithful: in every run the machine kept time, and the results agree with sim as closely as chance allows")
		}
		return
	}
	t.Warn("not faithful in %d of %s, whose figures show this machine's limits and not only the network's",
		len(runs), console.Count(len(all.Runs), "run"))
	for i, run := range runs {
		if i < named {
			t.Say("  %s: %s", all.Planned[run.Index], strings.Join(run.Fidelity.Reasons, "; "))
		}
	}
	if len(runs) > named {
		t.Say("  and %d more, which the report lists", len(runs)-named)
	}
	t.Say("  %s", (*results.Results)(all).Remedy(func(rate float64) string { return fmt.Sprintf("%.0f", rate) }))
}

func unfaithful(results *report.Results) []*report.Run {
	var runs []*report.Run
	for i := range results.Runs {
		if run := &results.Runs[i]; !run.Fidelity.OK {
			runs = append(runs, run)
		}
	}
	return runs
}

// strictness returns status 3 if --strict is set and a run was not faithful.
func strictness(c *cli.Context, results *report.Results) error {
	if c.Bool("strict") && len(unfaithful(results)) > 0 {
		return statusUnfaithful
	}
	return nil
}

// sayBackend explains an automatic choice of backend. why is empty if there is nothing to explain.
func (t *tool) sayBackend(backend orchestrator.Backend, why string) {
	if why != "" {
		t.Say("The backend is %s: %s", backend, why)
	}
}

func (t *tool) sayWhere(out string) { t.Say("Report: %s", filepath.Join(out, "report.html")) }
