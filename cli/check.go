package cli

import (
	"fmt"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/orchestrator"
)

func (t *tool) checkCommand() command {
	return command{
		name: "check", args: "SCENARIO",
		summary:  "Validate a scenario, and give its size and expected time",
		about:    "SCENARIO is a file or the name of an example. Nothing is started.",
		examples: []string{"check cernet2", "check cernet2 --set workload.rate=500 --resolved"},
		flags:    []cli.Flag{setFlag(), switchFlag("resolved", "print the scenario instead, with every default filled in")},
		suggest:  examples.Names,
		action:   t.check,
	}
}

func (t *tool) check(c *cli.Context) error {
	s, err := loadScenario(c)
	if err != nil {
		return err
	}
	o, err := orchestrator.Check(c.Context, s, t.policies)
	if err != nil {
		return err
	}
	t.notes(o.Notes)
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
		{"expected time", fmt.Sprintf("%s emulated, plus set-up; roughly %s in sim on one core", console.Span(o.Emulated), console.Span(o.Simulated))},
	})
	return nil
}
