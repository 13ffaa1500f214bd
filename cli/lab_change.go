package cli

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/labview"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
)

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
				labview.Stats(t.Console, reply.Stats)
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
			return view(t, c, reply.Link, labview.Link)
		},
	}
}
