package cli

import (
	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/orchestrator"
)

func (t *tool) cleanCommand() command {
	return command{
		name:     "clean",
		summary:  "Remove the containers and images that dead runs left",
		about:    "It goes by label. Live runs, results, and whatever cachenet did not make are left alone.",
		examples: []string{"clean"},
		action: func(c *cli.Context) error {
			removed, err := orchestrator.Clean(c.Context)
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
