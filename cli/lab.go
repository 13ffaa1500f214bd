package cli

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/cli/internal/labview"
	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
	daemon "github.com/cachenet/cachenet/orchestrator/lab"
)

// withLabs adds the commands of labs before doctor, and has clean take in the labs that are gone.
func (t *tool) withLabs(commands []command) []command {
	place := func(name string) int {
		return slices.IndexFunc(commands, func(cmd command) bool { return cmd.name == name })
	}
	clean := &commands[place("clean")]
	clean.action = t.cleanLabs(clean.action)
	return slices.Insert(commands, place("doctor"),
		t.upCommand(), t.lsCommand(), t.downCommand(), t.getCommand(), t.statsCommand(), t.cacheCommand(), t.startCommand(),
		t.policyCommand(), t.linkCommand(), t.execCommand(), t.captureCommand(), t.socketCommand())
}

// ask puts a request to the lab that the first argument names.
func ask(c *cli.Context, request lab.Request) (*lab.Reply, error) {
	return lab.Ask(c.Context, c.Args().First(), request, nil)
}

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
			if lab.IsDaemon() {
				return daemon.Serve(c.Context, t.policies)
			}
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

func (t *tool) lsCommand() command {
	return command{
		name: "ls", args: "[LAB]",
		summary:  "List the labs, or the nodes, links and prefixes of one",
		about:    "A lab that has ended without `down` is listed once more, as gone.",
		examples: []string{"ls", "ls demo", "ls --json"},
		flags:    []cli.Flag{jsonFlag()},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return t.listLabs(c)
			}
			reply, err := ask(c, lab.Request{Op: lab.OpInfo})
			if err != nil {
				return err
			}
			return view(t, c, reply.Info, labview.Lab)
		},
	}
}

func (t *tool) listLabs(c *cli.Context) error {
	gone, err := lab.Sweep()
	if err != nil {
		return err
	}
	labs, err := lab.List(c.Context)
	if err != nil {
		return err
	}
	return view(t, c, append(labs, gone...), labview.Labs)
}

// view prints an answer as JSON if --json asks for that, and otherwise for people.
func view[T any](t *tool, c *cli.Context, answer T, show func(*console.Console, T)) error {
	if c.Bool("json") {
		return t.JSON(answer)
	}
	show(t.Console, answer)
	return nil
}

func (t *tool) downCommand() command {
	return command{
		name: "down", args: "LAB",
		summary:  "Take a lab down",
		about:    "Whatever `exec` started in it ends too.",
		examples: []string{"down demo"},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			ended, err := lab.Down(c.Context, c.Args().First())
			if ended != "" {
				t.Say("Lab %s was gone already: %s", c.Args().First(), ended)
			} else if err == nil {
				t.Say("Lab %s is down", c.Args().First())
			}
			return err
		},
	}
}

func (t *tool) cleanLabs(clean cli.ActionFunc) cli.ActionFunc {
	return func(c *cli.Context) error {
		gone, err := lab.Sweep()
		if err != nil {
			t.Warn("%v", err)
		}
		if len(gone) == 0 {
			return clean(c)
		}
		removed, err := orchestrator.Clean(c.Context)
		for _, info := range gone {
			removed = append(removed, "the folder of lab "+info.Name)
		}
		for _, what := range removed {
			t.Printf("removed %s\n", what)
		}
		return err
	}
}
