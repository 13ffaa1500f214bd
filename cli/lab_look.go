package cli

import (
	"encoding/json"
	"errors"
	"os"
	"time"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"

	"github.com/cachenet/cachenet/cli/internal/labview"
	"github.com/cachenet/cachenet/internal/lab"
)

func (t *tool) getCommand() command {
	return command{
		name: "get", args: "LAB CONSUMER OBJECT",
		summary: "Fetch an object in a lab, and say who served each chunk",
		about: "OBJECT is an object's number, where 1 is the most popular, or an NDN name.\n" +
			"A name that is a prefix fetches every segment of the object that answers to it.",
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
			return view(t, c, reply.Fetched, labview.Fetched)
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
			return view(t, c, reply.Stats, labview.Stats)
		},
	}
}

func (t *tool) watchStats(c *cli.Context) error {
	between := "\n"
	if term.IsTerminal(int(os.Stdout.Fd())) && os.Getenv("TERM") != "dumb" {
		between = "\x1b[H\x1b[2J"
	}
	for ticks := time.Tick(time.Second); t.OutErr() == nil; {
		reply, err := ask(c, lab.Request{Op: lab.OpStats})
		if err != nil {
			return err
		}
		if !c.Bool("json") {
			t.Printf("%s", between)
			labview.Stats(t.Console, reply.Stats)
		} else if err := json.NewEncoder(t.Out).Encode(reply.Stats); err != nil {
			return err
		}
		select {
		case <-ticks:
		case <-c.Done():
			return c.Err()
		}
	}
	return t.OutErr()
}

// untilInterrupted is for the commands whose ordinary end is Ctrl-C.
func untilInterrupted(c *cli.Context, err error) error {
	if c.Err() != nil && errors.Is(err, c.Err()) {
		return nil
	}
	return err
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
			return view(t, c, append([]lab.Held{}, reply.Held...), labview.Held)
		},
	}
}
