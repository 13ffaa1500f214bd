package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/examples"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
)

// The commands that start, query, change and end a lab. Most send one request to its daemon.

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
			pythonFlag(),
		},
		suggest: examples.Names,
		action: func(c *cli.Context) error {
			spec, err := t.labSpec(c)
			if err != nil {
				return err
			}
			meter := t.NewMeter()
			meter.Wait("building the network")
			t.mayQuit("") // What has been built must be taken down.
			info, err := lab.Start(c.Context, spec, "up", "--name", spec.Name, "--", c.Args().First())
			if meter.Close(); err != nil {
				return err
			}
			t.Say("Lab %s is up on %s: %s, %s, %s", info.Name, info.Backend, console.Count(len(info.Nodes), "node"), console.Count(len(info.Links), "link"), info.Run)
			t.Say("To watch it: %s view %s. To list its nodes: %[1]s ls %[2]s. To end it: %[1]s down %[2]s", t.program, info.Name)
			return nil
		},
	}
}

// labSpec checks the scenario and the name before a daemon is started, and chooses the backend.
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
	backend, why, err := wanted.ChooseFor(c.Context, t.policies)
	if err != nil {
		return spec, err
	}
	if backend == orchestrator.Sim {
		t.Error(t.program, "a lab needs netns or docker: "+why)
		return spec, statusFailed
	}
	if python := t.policies.Python(); python != nil {
		if spec.Python, err = python.MarshalBinary(); err != nil {
			return spec, err
		}
	}
	spec.Backend = string(backend)
	t.sayBackend(backend, why)
	t.notes(outline.Notes)
	return spec, nil
}

// ask sends a request to the lab that the first argument names.
func ask(c *cli.Context, request lab.Request) (*lab.Reply, error) {
	return lab.Ask(c.Context, c.Args().First(), request, nil)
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
			return view(t, c, reply.Info, t.showLab)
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
	return view(t, c, append(labs, gone...), t.showLabs)
}

// view prints an answer as JSON if --json asks for that, and otherwise with show.
func view[T any](t *tool, c *cli.Context, answer T, show func(T)) error {
	if c.Bool("json") {
		return t.JSON(answer)
	}
	show(answer)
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

func (t *tool) getCommand() command {
	return command{
		name: "get", args: "LAB CONSUMER OBJECT",
		summary: "Fetch an object in a lab, and say who served each chunk",
		about: "OBJECT is an object's number, where 1 is the most popular, or an NDN name.\n" +
			"A name that is a prefix fetches every segment of the first object found under it.",
		examples: []string{"get demo consumer-Harbin 1", "get demo consumer-Harbin /files/big --json"},
		flags: []cli.Flag{
			jsonFlag(), switchFlag("fresh", "take no stale copy: set MustBeFresh"),
			&cli.IntFlag{Name: "window", Usage: "ask for `N` chunks at a time", DefaultText: "workload.window, or 32 for an application's object"},
		},
		suggest: lab.Names,
		action: func(c *cli.Context) error {
			reply, err := ask(c, lab.Request{Op: lab.OpGet, Node: c.Args().Get(1), Object: c.Args().Get(2), Fresh: c.Bool("fresh"), Window: c.Int("window")})
			if err != nil {
				return err
			}
			return view(t, c, reply.Fetched, t.showFetched)
		},
	}
}

func (t *tool) statsCommand() command {
	return command{
		name: "stats", args: "LAB",
		summary:  "Show what a lab has counted",
		about:    "The counts begin at `up`, and again at `start` and `policy`. They leave out the workload's warm-up.",
		examples: []string{"stats demo", "stats demo --watch", "stats demo --json"},
		flags:    []cli.Flag{jsonFlag(), switchFlag("watch", "show them every second until Ctrl-C; with --json, a line each time")},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			if c.Bool("watch") {
				return untilInterrupted(c, t.watchStats(c))
			}
			reply, err := ask(c, lab.Request{Op: lab.OpStats})
			if err != nil {
				return err
			}
			return view(t, c, reply.Stats, t.showStats)
		},
	}
}

func (t *tool) watchStats(c *cli.Context) error {
	const clearScreen = "\x1b[H\x1b[2J"
	for ticks := time.Tick(time.Second); t.OutErr() == nil; {
		reply, err := ask(c, lab.Request{Op: lab.OpStats})
		if err != nil {
			return err
		}
		switch width, height, noTerminal := term.GetSize(int(os.Stdout.Fd())); {
		case c.Bool("json"):
			if err := json.NewEncoder(t.Out).Encode(reply.Stats); err != nil {
				return err
			}
		case noTerminal != nil || os.Getenv("TERM") == "dumb":
			t.Printf("\n")
			t.showStats(reply.Stats)
		default:
			t.Printf("%s%s", clearScreen, t.formatStats(reply.Stats, cmp.Or(width, 80), cmp.Or(height, 24)))
		}
		select {
		case <-ticks:
		case <-c.Done():
			return c.Err()
		}
	}
	return t.OutErr()
}

// untilInterrupted drops the error of an interrupt, for commands that normally end with Ctrl-C.
func untilInterrupted(c *cli.Context, err error) error {
	if c.Err() != nil && errors.Is(err, c.Err()) {
		return nil
	}
	return err
}

func (t *tool) viewCommand() command {
	return command{
		name: "view", args: "LAB",
		summary: "Print the address of a lab's live page",
		about: "The page shows the map, the caches and the last minute, and has controls. The lab serves it on\n" +
			"this machine only, until it ends. Any user of this machine who has the address can control the lab.",
		examples: []string{"view demo", "view demo --port 8080", "view demo --stop"},
		flags: []cli.Flag{
			&cli.IntFlag{Name: "port", Usage: "listen on port `N` of 127.0.0.1", DefaultText: "any free one"},
			switchFlag("stop", "stop serving the page; the next view gets a new address"),
		},
		suggest: lab.Names,
		action: func(c *cli.Context) error {
			switch port := c.Int("port"); {
			case port > math.MaxUint16:
				return badinput.Errorf("--port is %d; give one from 1 to %d", port, math.MaxUint16)
			case c.Bool("stop") && port != 0:
				return badinput.Errorf("--stop takes no --port; a lab has one page")
			case c.Bool("stop"):
				_, err := ask(c, lab.Request{Op: lab.OpStopView})
				if err == nil {
					t.Say("Lab %s serves no page", c.Args().First())
				}
				return err
			}
			reply, err := ask(c, lab.Request{Op: lab.OpView, Port: c.Int("port")})
			if err == nil {
				t.Printf("%s\n", reply.Path)
			}
			return err
		},
	}
}

func (t *tool) cacheCommand() command {
	return command{
		name: "cache", args: "LAB ROUTER",
		summary:  "List what a router of a lab holds",
		examples: []string{"cache demo Harbin", "cache demo Harbin --json"},
		flags:    []cli.Flag{jsonFlag()},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			reply, err := ask(c, lab.Request{Op: lab.OpCache, Node: c.Args().Get(1)})
			if err != nil {
				return err
			}
			return view(t, c, append([]lab.Held{}, reply.Held...), t.showCache)
		},
	}
}

func (t *tool) startCommand() command {
	return command{
		name: "start", args: "LAB",
		summary:  "Start the scenario's workload in a lab, from empty caches",
		about:    "The scenario's events happen as it plays. Changed links and registered prefixes stay.",
		examples: []string{"start demo", "start demo --wait"},
		flags:    []cli.Flag{switchFlag("wait", "wait for the last request, and show the stats")},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			meter := t.NewMeter()
			reply, err := lab.Ask(c.Context, c.Args().First(), lab.Request{Op: lab.OpStart, Wait: c.Bool("wait")}, func(r *lab.Reply) error {
				meter.Set(r.Done, "the workload", c.Args().First())
				return nil
			})
			switch meter.Close(); {
			case err != nil:
				return err
			case reply.Stats != nil:
				t.showStats(reply.Stats)
			default:
				t.Say("The workload has started under %s. To follow it: %s stats %s --watch", reply.Info.Policy, t.program, reply.Info.Name)
			}
			return nil
		},
	}
}

func (t *tool) policyCommand() command {
	return command{
		name: "policy", args: "LAB POLICY [KEY=VALUE]...",
		summary: "Switch a lab's policy, and empty its caches",
		about: "POLICY is the label of one in the scenario, or any policy's name with its parameters.\n" +
			"A workload that is playing stops. Changed links and registered prefixes stay.",
		examples: []string{"policy demo lcd", "policy demo fix p=0.3 eviction=fifo"},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			request := lab.Request{Op: lab.OpPolicy, Policy: c.Args().Get(1), Values: map[string]string{}}
			for _, setting := range c.Args().Slice()[2:] {
				key, value, _ := strings.Cut(setting, "=")
				if key == "" || value == "" {
					return badinput.Errorf("%q is not a parameter; write KEY=VALUE, as in p=0.3", setting)
				}
				request.Values[key] = value
			}
			reply, err := ask(c, request)
			if err == nil {
				t.Say("Lab %s runs %s, with empty caches", reply.Info.Name, reply.Info.Policy)
			}
			return err
		},
	}
}

func (t *tool) linkCommand() command {
	quantity := func(name, value, example string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: fmt.Sprintf("set its %s to `%s`, such as %s", name, value, example)}
	}
	return command{
		name: "link", args: "LAB A B [up|down]",
		summary:  "Take a lab's link down or up, or change its delay, rate or loss",
		about:    "The change holds in both directions. When the command returns, every node has its new routes.",
		examples: []string{"link demo Beijing Wuhan down", "link demo Beijing Wuhan up --delay 50ms --rate 10Mbps --loss 1%"},
		flags:    []cli.Flag{quantity("delay", "TIME", "50ms"), quantity("rate", "RATE", "10Mbps or unlimited"), quantity("loss", "SHARE", "1%"), jsonFlag()},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			change := lab.LinkChange{State: c.Args().Get(3), Delay: c.String("delay"), Rate: c.String("rate"), Loss: c.String("loss")}
			reply, err := ask(c, lab.Request{Op: lab.OpLink, Node: c.Args().Get(1), Peer: c.Args().Get(2), Change: change})
			if err != nil {
				return err
			}
			return view(t, c, reply.Link, t.showLink)
		},
	}
}

func (t *tool) execCommand() command {
	return command{
		name: "exec", args: "LAB NODE -- [COMMAND]...",
		summary: "Run a program, or a shell, in the network namespace of a lab's node",
		about: "The program is the host's, and runs as you, in this folder. Its exit status is passed on.\n" +
			"NDN_CLIENT_TRANSPORT is set, so an NDN application uses the node as its forwarder.",
		examples: []string{"exec demo Wuhan -- ip link", "exec demo Wuhan"},
		suggest:  lab.Names,
		action: func(c *cli.Context) (err error) {
			request := lab.Request{Op: lab.OpExec, Node: c.Args().Get(1), Args: c.Args().Slice()[2:], Env: os.Environ()}
			if len(request.Args) == 0 {
				request.Args = []string{cmp.Or(os.Getenv("SHELL"), "sh")}
			}
			if request.Dir, err = os.Getwd(); err != nil {
				return err
			}
			input := os.Stdin
			if lab.InBackground(input) { // The lab is outside job control, and would steal the shell's input.
				if input, err = os.Open(os.DevNull); err != nil {
					return err
				}
				defer input.Close()
			}
			before, _ := term.GetState(int(input.Fd()))
			reply, err := lab.Ask(c.Context, c.Args().First(), request, nil, input, os.Stdout, os.Stderr)
			if err == nil {
				return exitStatus(reply.Status)
			}
			if before != nil && !lab.InBackground(input) { // A lab that was killed leaves the terminal raw.
				_ = term.Restore(int(input.Fd()), before)
			}
			return err
		},
	}
}

func (t *tool) socketCommand() command {
	return command{
		name: "socket", args: "LAB NODE",
		summary:  "Print the path of a socket where NDN applications can join a lab",
		about:    "An application connects to it as it would to NFD. Most take it from NDN_CLIENT_TRANSPORT=unix://PATH.",
		examples: []string{"socket demo Beijing"},
		suggest:  lab.Names,
		action: func(c *cli.Context) error {
			reply, err := ask(c, lab.Request{Op: lab.OpSocket, Node: c.Args().Get(1)})
			if err == nil {
				t.Printf("%s\n", reply.Path)
			}
			return err
		},
	}
}
