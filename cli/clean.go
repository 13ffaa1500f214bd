package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
)

func (t *tool) cleanCommand() command {
	return command{
		name:     "clean",
		summary:  "Remove the containers, images and folders that dead runs and labs left",
		about:    "It goes by label. Live runs and labs, results, and whatever cachenet did not make are left alone.",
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
