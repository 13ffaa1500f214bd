package cli

import (
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func (t *tool) tuneCommand() command {
	return command{
		name: "tune", args: "SCENARIO",
		summary: "Find the policy and the cache sizes that meet a goal",
		about: "It searches in sim among the scenario's policies, their numeric parameters, and the divisions of the cache\n" +
			"between edge and core. With a threshold it finds the smallest total cache; with min or max it keeps the\n" +
			"scenario's total. METRIC is a column of summary.csv, and VALUE may have a unit: 80%, 45ms, 5MB.\n" +
			"Ctrl-C gives the best so far.",
		examples: []string{
			"tune cdn --goal 'byte_hit_ratio>=0.8'",
			"tune cdn --goal 'min latency_ms_mean' --time-limit 30s --json",
		},
		flags: []cli.Flag{
			&cli.StringFlag{Name: "goal", Usage: "aim at this `GOAL`: 'METRIC>=VALUE', 'METRIC<=VALUE', 'min METRIC' or 'max METRIC'"},
			&cli.StringFlag{Name: "out", Usage: "write best.yaml and the report into `DIR`", DefaultText: resultsFolder + "/NAME-TIME"},
			setFlag(),
			pythonFlag(),
			&cli.StringFlag{Name: "time-limit", Usage: "give the best so far after this `TIME`, such as 30s", DefaultText: "none"},
			&cli.IntFlag{Name: "jobs", Usage: "work on `N` runs at once", DefaultText: "one for each core"},
			jsonFlag(),
			echartsFlag(),
		},
		suggest: examples.Names,
		action:  t.tune,
	}
}

func (t *tool) tune(c *cli.Context) error {
	if !c.IsSet("goal") {
		return badinput.Errorf("tune needs a goal, as in --goal 'byte_hit_ratio>=0.8' or --goal 'min latency_ms_mean'")
	}
	goal, err := report.ParseGoal(c.String("goal"))
	if err != nil {
		return err
	}
	var limit units.Duration
	if text := c.String("time-limit"); text != "" && (limit.UnmarshalText([]byte(text)) != nil || limit == 0) {
		return badinput.Errorf("--time-limit is %q; give a time above 0 with its unit, such as 30s or 5m", text)
	}
	s, err := loadScenario(c)
	if err != nil {
		return err
	}
	watch := &watcher{tool: t}
	tuning, err := orchestrator.Tune(c.Context, s, goal, orchestrator.TuneOptions{
		Out: c.String("out"), OutUnder: resultsFolder, Jobs: c.Int("jobs"), TimeLimit: time.Duration(limit),
		Policies: t.policies, Report: report.Options{ECharts: c.String("echarts")}, Progress: watch.updateTune,
	})
	watch.close()
	if tuning == nil {
		return err
	}
	if printErr := t.showTuning(c, tuning); printErr != nil {
		return printErr
	}
	if err == nil || c.Err() != nil {
		if tuning.Scenario != "" {
			t.Say("Scenario: %s", filepath.Join(watch.out, report.BestFile))
		}
		t.sayWhere(watch.out)
	}
	return err
}

func (w *watcher) updateTune(p orchestrator.TuneProgress) {
	if w.meter == nil {
		w.notes(p.Notes)
		w.out, w.meter = p.Out, w.NewMeter()
	}
	w.meter.Set(p.Done, console.Count(p.Runs, "run"), p.Step)
}

func (t *tool) showTuning(c *cli.Context, tuning *report.Tuning) error {
	if c.Bool("json") {
		t.Say("%s", tuning.Answer())
		return t.JSON(tuning)
	}
	t.Table([][]string{{tuning.Answer()}})
	for _, finding := range tuning.Findings {
		t.Printf("%s\n", finding)
	}
	for _, warning := range tuning.Warnings {
		t.Printf("Warning: %s\n", warning)
	}
	if table := tuning.Table(); table != "" {
		t.Printf("\nThe best of each policy, on %s:\n%s", tuning.SearchedOn, table)
	}
	return nil
}
