package cli

import (
	"fmt"
	"strconv"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func (t *tool) runCommand() command {
	return command{
		name: "run", args: "SCENARIO",
		summary: "Run a scenario, compare its policies and write a report",
		about:   "SCENARIO is a file, the name of an example, or - for standard input.",
		examples: []string{
			"run cernet2",
			"run cernet2 --backend sim --set cache.size=200 --set seeds=5",
			"run exodus --set workload.rate=25000 --dilate auto",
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
			options.Spool = newSpool()
			defer options.Spool.Close()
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
		pythonFlag(),
		&cli.IntFlag{Name: "jobs", Usage: "in sim, work on `N` runs at once", DefaultText: "one for each core"},
		dilateFlag(),
		strictFlag(),
		switchFlag("resume", "keep the runs that --out holds, and run the rest"),
		mixBuildsFlag(),
		&cli.StringFlag{Name: "shard", Usage: "run only a fixed share of the runs, `I/N` with I from 1 to N"},
		switchFlag("slurm", "submit the runs to Slurm: a job array of shards, and a job that merges them"),
		&cli.IntFlag{Name: "shards", Usage: "with --slurm, make `N` shards", DefaultText: fmt.Sprintf("one for each run, at most %d", maxDefaultShards)},
		&cli.StringSliceFlag{Name: "sbatch", Usage: "with --slurm, pass this `OPTION` to sbatch"},
		rankByFlag(),
		echartsFlag(),
	}
}

// runOptions reads runFlags.
func (t *tool) runOptions(c *cli.Context) (o orchestrator.Options, err error) {
	o = orchestrator.Options{
		Backend: orchestrator.Backend(c.String("backend")), Jobs: c.Int("jobs"),
		Out: c.String("out"), OutUnder: resultsFolder, Resume: c.Bool("resume"), MixBuilds: c.Bool("mix-builds"),
		Policies: t.policies, Program: t.program, Report: reportOptions(c),
	}
	if o.Dilation, err = dilation(c); err != nil {
		return o, err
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

// run is orchestrator.Run with its progress shown. out is the output folder that it chose.
func (t *tool) run(c *cli.Context, s *orchestrator.Scenario, o orchestrator.Options) (results *report.Results, out string, err error) {
	watch := &watcher{tool: t, shard: o.Shard, wanted: o.Dilation}
	defer watch.close()
	o.Progress = watch.update
	t.mayQuit("interrupted")
	results, err = orchestrator.Run(c.Context, s, o)
	return results, watch.out, err
}

// conclude prints the results of run, and says where the report is or how to resume.
func (t *tool) conclude(c *cli.Context, results *report.Results, out string, shard orchestrator.Shard, failure error) error {
	if results == nil {
		return failure
	}
	if err := t.show(c, results, shard); err != nil {
		return err
	}
	if failure != nil {
		return t.unfinished(c, failure, out)
	}
	t.sayWhere(out)
	return strictness(c, results)
}

// unfinished prints a failure that left some finished runs in out, and how to resume.
func (t *tool) unfinished(c *cli.Context, failure error, out string) error {
	status := t.exit(c.Context, failure)
	t.Say("To carry on from the finished runs, repeat the command with --resume --out %s", shellquote.Join(out))
	return exitStatus(status)
}

// watcher shows the progress of one call of orchestrator.Run.
type watcher struct {
	*tool
	shard orchestrator.Shard
	out   string
	meter *console.Meter
	// wanted is --dilate, and factor the one that was last announced.
	wanted, factor orchestrator.Dilation
}

// A report of quickReport nodes, links and other items takes about half a second. A run has itemsInRun
// beside its nodes and links.
const quickReport, itemsInRun = 20_000, 100

func (w *watcher) update(p orchestrator.Progress) {
	switch p.Step {
	case orchestrator.Starting:
		w.out = p.Out
		w.mayQuit("") // A network must be taken down, and a small report is worth the wait.
		w.announce(p)
		w.meter = w.NewMeter()
	case orchestrator.Building:
		w.meter.Wait("building the network")
	case orchestrator.Running:
		w.sayDilation(p)
		w.meter.Set(p.Done, fmt.Sprintf("%d/%d runs", p.Finished, p.Runs), p.Run)
	case orchestrator.Writing:
		w.meter.Wait("writing the report")
		if p.Finished*(p.Outline.Nodes+p.Outline.Links+itemsInRun) > quickReport {
			w.mayQuit(fmt.Sprintf("interrupted before the report was done; %d of %s are saved. To carry on, repeat the command with --resume --out %s",
				p.Finished, console.Count(p.Runs, "run"), shellquote.Join(p.Out)))
		}
	}
}

func (w *watcher) announce(p orchestrator.Progress) {
	o := p.Outline
	runs := console.Count(len(o.Runs), "run")
	if w.shard.Count > 0 {
		runs = fmt.Sprintf("%d of %s (shard %s)", p.Runs, runs, w.shard)
	}
	w.Say("%s: %s, %s, %s on %s", o.Name, console.Count(o.Nodes, "node"), console.Count(o.Links, "link"), runs, p.Backend)
	w.sayBackend(p.Backend, p.Why)
	if p.Finished > 0 {
		w.Say("Resuming with %d of %s finished", p.Finished, console.Count(p.Runs, "run"))
	}
	w.notes(o.Notes)
}

func (w *watcher) close() {
	if w.meter != nil {
		w.meter.Close()
	}
}

func (t *tool) checkCommand() command {
	return command{
		name: "check", args: "SCENARIO",
		summary:  "Validate a scenario, and give its size and expected time",
		about:    "SCENARIO is a file, the name of an example, or - for standard input. Nothing is started.",
		examples: []string{"check cernet2", "check cernet2 --set workload.rate=500 --resolved"},
		flags:    []cli.Flag{setFlag(), pythonFlag(), dilateFlag(), switchFlag("resolved", "print the scenario instead, with every default filled in")},
		suggest:  examples.Names,
		action:   t.check,
	}
}

func (t *tool) check(c *cli.Context) error {
	factor, err := dilation(c)
	if err != nil {
		return err
	}
	s, err := loadScenario(c)
	if err != nil {
		return err
	}
	o, err := orchestrator.Check(c.Context, s, t.policies)
	if err != nil {
		return err
	}
	t.notes(o.Notes)
	if o.TooLarge != nil {
		t.Warn("%v", o.TooLarge)
	}
	if c.Bool("resolved") {
		t.Printf("%s", o.YAML)
		return nil
	}
	t.Table([][]string{
		{"scenario", o.Name},
		{"nodes", fmt.Sprintf("%d (%s, %s, %s)", o.Nodes,
			console.Count(o.Routers, "router"), console.Count(o.Producers, "producer"), console.Count(o.Consumers, "consumer"))},
		{"links", strconv.Itoa(o.Links)},
		{"runs", strconv.Itoa(len(o.Runs))},
		{"interests", fmt.Sprintf("about %d in all", o.Interests)},
		{"expected time", fmt.Sprintf("%s emulated, plus set-up; roughly %s in sim on one core", emulatedTime(o.Emulated, factor), console.Span(o.Simulated))},
	})
	return nil
}
