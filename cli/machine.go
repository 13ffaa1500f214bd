package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
)

// The commands that look after this machine: doctor and clean.

func (t *tool) doctorCommand() command {
	return command{
		name:     "doctor",
		summary:  "Say which backends work here, and how to get the others",
		examples: []string{"doctor"},
		action: func(c *cli.Context) error {
			found := orchestrator.Doctor(c.Context)
			if err := c.Err(); err != nil {
				return err
			}
			var rows [][]string
			var first orchestrator.Backend
			for _, d := range found {
				verdict := "works"
				if d.Problem != nil {
					verdict = "does not work: " + d.Problem.Error()
				} else if first == "" {
					first = d.Backend
				}
				rows = append(rows, []string{string(d.Backend), verdict})
			}
			t.Table(append(rows, []string{string(orchestrator.Auto), "takes " + string(first)}))
			return nil
		},
	}
}

func (t *tool) cleanCommand() command {
	return command{
		name:     "clean",
		summary:  "Remove the containers, images and folders that dead runs and labs left",
		about:    "Containers and images are found by their Docker label. Live runs and labs, results, and whatever cachenet did not make are left alone.",
		examples: []string{"clean"},
		action: func(c *cli.Context) error {
			gone, err := lab.Sweep()
			if err != nil {
				t.Warn("%v", err)
			}
			removed, err := orchestrator.Clean(c.Context)
			for _, info := range gone {
				removed = append(removed, "the folder of lab "+info.Name)
			}
			for _, what := range removed {
				t.Printf("removed %s\n", what)
			}
			if err == nil && len(removed) == 0 {
				t.Printf("nothing to remove\n")
			}
			return err
		},
	}
}
