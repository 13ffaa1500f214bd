package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// show prints the comparison table, and what must be known before it is believed.
func (t *tool) show(results *report.Results, shard orchestrator.Shard) error {
	if len(results.Runs) > 0 {
		if err := results.WriteTable(t.Out); err != nil {
			return err
		}
	}
	t.notes(results.Notes)
	t.warnOfMissing(results, shard)
	t.sayFidelity(results)
	return nil
}

// notes shows each note once.
func (t *tool) notes(notes []string) {
	for _, note := range notes {
		if !slices.Contains(t.noted, note) {
			t.noted = append(t.noted, note)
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
func (t *tool) sayFidelity(results *report.Results) {
	const named = 8
	runs := unfaithful(results)
	if len(runs) == 0 {
		if slices.ContainsFunc(results.Runs, func(run report.Run) bool { return run.Fidelity.Twin != nil }) {
			t.Say("Faithful: in every run the machine kept time, and the results agree with sim")
		}
		return
	}
	t.Warn("not faithful in %d of %s, whose figures show this machine's limits and not only the network's",
		len(runs), console.Count(len(results.Runs), "run"))
	var rates []float64
	for i, run := range runs {
		if i < named {
			t.Say("  %s: %s", results.Planned[run.Index], strings.Join(run.Fidelity.Reasons, "; "))
		}
		if run.Fidelity.SustainableRate > 0 {
			rates = append(rates, run.Fidelity.SustainableRate)
		}
	}
	if len(runs) > named {
		t.Say("  and %d more, which the report lists", len(runs)-named)
	}
	if len(rates) > 0 {
		t.Say("  This machine should hold a workload.rate of %.0f requests a second; --backend sim holds any", max(1, slices.Min(rates)))
	} else {
		t.Say("  Try again on an idle machine, or use --backend sim")
	}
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

// strictness applies --strict.
func strictness(c *cli.Context, results *report.Results) error {
	if c.Bool("strict") && len(unfaithful(results)) > 0 {
		return statusUnfaithful
	}
	return nil
}

func (t *tool) sayWhere(out string) { t.Say("Report: %s", filepath.Join(out, "report.html")) }

func quote(word string) string { return shellquote.Join(word) }
