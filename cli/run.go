package cli

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func (t *tool) runCommand() command {
	return command{
		name: "run", args: "SCENARIO",
		summary: "Run a scenario, compare its policies and write a report",
		about:   "SCENARIO is a file or the name of an example.",
		examples: []string{
			"run cernet2",
			"run cernet2 --backend sim --set cache.size=200 --set seeds=5",
			"run sweep --backend sim --out results/sweep --resume",
			"run sweep --slurm --shards 4 --sbatch --time=10",
		},
		flags:   runFlags(),
		suggest: examples.Names,
		action: func(c *cli.Context) error {
			options, err := t.runOptions(c)
			if err != nil {
				return err
			}
			s, err := loadScenario(c)
			if err != nil {
				return err
			}
			if c.Bool("slurm") {
				return t.submit(c, s, options)
			}
			results, out, err := t.run(c, s, options)
			return t.conclude(c, results, out, options.Shard, err)
		},
	}
}

// runFlags are the flags of every command that runs a scenario.
func runFlags() []cli.Flag {
	return []cli.Flag{
		backendFlag(),
		&cli.StringFlag{Name: "out", Usage: "write the results into `DIR`", DefaultText: resultsFolder + "/NAME-TIME"},
		setFlag(),
		&cli.IntFlag{Name: "jobs", Usage: "in sim, work on `N` runs at once", DefaultText: "one for each core"},
		strictFlag(),
		switchFlag("resume", "keep the runs that --out holds, and run the rest"),
		&cli.StringFlag{Name: "shard", Usage: "run only a fixed share of the runs, `I/N` with I from 1 to N"},
		switchFlag("slurm", "submit the runs to Slurm: a job array of shards, and a job that merges them"),
		&cli.IntFlag{Name: "shards", Usage: "with --slurm, make `N` shards", DefaultText: fmt.Sprintf("one for each run, at most %d", mostShards)},
		&cli.StringSliceFlag{Name: "sbatch", Usage: "with --slurm, pass this `OPTION` to sbatch"},
		echartsFlag(),
	}
}

// runOptions reads runFlags.
func (t *tool) runOptions(c *cli.Context) (o orchestrator.Options, err error) {
	o = orchestrator.Options{
		Backend: orchestrator.Backend(c.String("backend")), Jobs: c.Int("jobs"),
		Out: c.String("out"), OutUnder: resultsFolder, Resume: c.Bool("resume"),
		Policies: t.policies, Program: t.program, Report: report.Options{ECharts: c.String("echarts")},
	}
	switch slurm := c.Bool("slurm"); {
	case !slurm && (c.IsSet("shards") || c.IsSet("sbatch")):
		return o, badinput.Errorf("--shards and --sbatch go with --slurm; to run one share here, use --shard I/N")
	case slurm && c.IsSet("shard"):
		return o, badinput.Errorf("--slurm submits every shard; give their number with --shards N, in place of --shard")
	case c.IsSet("shard"):
		if o.Shard, err = orchestrator.ParseShard(c.String("shard")); err != nil {
			return o, err
		}
	}
	return o, o.Validate()
}

// run is orchestrator.Run with its progress shown. out is the folder that it took.
func (t *tool) run(c *cli.Context, s *orchestrator.Scenario, o orchestrator.Options) (results *report.Results, out string, err error) {
	watch := &watcher{tool: t, shard: o.Shard}
	defer watch.close()
	o.Progress = watch.update
	results, err = orchestrator.Run(c.Context, s, o)
	return results, watch.out, err
}

// conclude shows what run returned.
func (t *tool) conclude(c *cli.Context, results *report.Results, out string, shard orchestrator.Shard, failure error) error {
	if results == nil {
		return failure
	}
	if err := t.show(results, shard); err != nil {
		return err
	}
	if failure != nil {
		return t.unfinished(c, failure, out)
	}
	t.sayWhere(out)
	return strictness(c, results)
}

// unfinished tells of a failure that left some finished runs in out.
func (t *tool) unfinished(c *cli.Context, failure error, out string) error {
	status := t.exit(c.Context, failure)
	t.Say("To carry on from the finished runs, repeat the command with --resume --out %s", quote(out))
	return exitStatus(status)
}
