package cli

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/outdir"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func (t *tool) reportCommand() command {
	return command{
		name: "report", args: "DIR...",
		summary: "Draw a report again, or merge shards into one",
		about: "Each DIR is an output folder, finished or not, or a folder of shards. Runs that are\n" +
			"missing are named. Results of different scenarios are refused.",
		examples: []string{"report results/sweep", "report shard-1 shard-2 --out merged"},
		flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "write the report into `DIR`", DefaultText: "DIR itself, or for several " + resultsFolder + "/NAME-TIME"},
			strictFlag(),
			echartsFlag(),
		},
		action: t.report,
	}
}

func (t *tool) report(c *cli.Context) error {
	options := report.Options{ECharts: c.String("echarts")}
	if err := options.Validate(); err != nil {
		return err
	}
	results, dir, err := gather(c.Args().Slice(), c.String("out"))
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.Finish(results, options); err != nil {
		return err
	}
	if err := t.show(results, orchestrator.Shard{}); err != nil {
		return err
	}
	t.sayWhere(dir.Path)
	return strictness(c, results)
}

// gather reads the inputs, and takes the folder that their report goes into.
func gather(inputs []string, out string) (results *report.Results, dir *outdir.Dir, err error) {
	if info, err := os.Stat(inputs[0]); err == nil && out == "" && len(inputs) == 1 {
		if info.IsDir() {
			out = inputs[0]
		} else if info.Name() == "results.json" {
			out = filepath.Dir(inputs[0])
		}
	}
	if out == "" {
		if results, err = outdir.Read(inputs...); err == nil {
			dir, err = outdir.Take("", resultsFolder, results.Name)
		}
		return results, dir, err
	}
	// The folder is taken before it is read, or a run saved in between would be lost.
	if dir, err = outdir.Take(out, "", ""); err != nil {
		return nil, nil, err
	}
	if slices.ContainsFunc(inputs, func(in string) bool { return sameFile(in, filepath.Join(out, "results.json")) }) {
		inputs = append(inputs, out)
	}
	if results, err = outdir.Read(inputs...); err == nil {
		err = replaceable(dir, inputs)
	}
	if err != nil {
		dir.Close()
		return nil, nil, err
	}
	return results, dir, nil
}

// replaceable lets the results in dir be replaced only by a report that includes them.
func replaceable(dir *outdir.Dir, inputs []string) error {
	own, err := outdir.Saved(dir.Path)
	switch {
	case err != nil:
		return err
	case own == nil:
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
