package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
)

func (t *tool) upCommand() command {
	return command{
		name: "up", args: "SCENARIO",
		summary:  "Leave a scenario's network running, as a lab",
		about:    "The lab starts with empty caches, no workload and the scenario's first policy other than none.",
		examples: []string{"up cernet2 --name demo", "up cernet2 --name big --backend docker --set cache.size=2000"},
		flags: []cli.Flag{
			&cli.StringFlag{Name: "name", Usage: "call the lab `LAB`", DefaultText: "the scenario's name"},
			&cli.StringFlag{Name: "backend", Value: string(orchestrator.Auto), Usage: "use the backend `NAME`: netns, docker, or auto for the first of those that works here"},
			setFlag(),
		},
		suggest: examples.Names,
		action: func(c *cli.Context) error {
			spec, err := t.labSpec(c)
			if err != nil {
				return err
			}
			meter := t.NewMeter()
			meter.Wait("building the network")
			info, err := lab.Start(c.Context, spec, "up", "--name", spec.Name, "--", c.Args().First())
			if meter.Close(); err != nil {
				return err
			}
			t.Say("Lab %s is up on %s: %s, %s, %s", info.Name, info.Backend, console.Count(len(info.Nodes), "node"), console.Count(len(info.Links), "link"), info.Run)
			t.Say("To see its nodes: %s ls %s. To end it: %[1]s down %[2]s", t.program, info.Name)
			return nil
		},
	}
}

// labSpec finds every mistake before a daemon is started, and chooses the backend.
func (t *tool) labSpec(c *cli.Context) (spec lab.Spec, err error) {
	wanted := orchestrator.Backend(c.String("backend"))
	if wanted == orchestrator.Sim {
		return spec, badinput.Errorf("a lab runs in real time, which sim does not; use --backend netns or docker")
	}
	s, err := loadScenario(c)
	if err != nil {
		return spec, err
	}
	outline, err := orchestrator.Check(c.Context, s, t.policies)
	if err != nil {
		return spec, err
	}
	if spec.Name, spec.Scenario = c.String("name"), outline.YAML; spec.Name == "" {
		if spec.Name = outline.Name; lab.CheckName(spec.Name) != nil {
			return spec, badinput.Errorf("the scenario's name, %q, cannot be a lab's; give one with --name", spec.Name)
		}
	}
	if err := lab.CheckName(spec.Name); err != nil {
		return spec, err
	}
	backend, why, err := wanted.Choose(c.Context)
	if err != nil {
		return spec, err
	}
	if backend == orchestrator.Sim {
		t.Error(t.program, "a lab needs netns or docker: "+why)
		return spec, statusFailed
	}
	if spec.Backend = string(backend); why != "" {
		t.Say("The backend is %s: %s", backend, why)
	}
	t.notes(outline.Notes)
	return spec, nil
}
