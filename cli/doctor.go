package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/orchestrator"
)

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
