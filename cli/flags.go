package cli

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
)

// The flags that several commands share.

// resultsFolder is where output folders are made when --out names none.
const resultsFolder = "results"

func backendFlag() cli.Flag {
	return &cli.StringFlag{Name: "backend", Value: string(orchestrator.Auto),
		Usage: "use the backend `NAME`: netns, docker, sim, or auto for the first of those that works here"}
}

func setFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "set", KeepSpace: true, Usage: "change a key of the scenario, as `KEY=VALUE`"}
}

func echartsFlag() cli.Flag {
	return &cli.StringFlag{Name: "echarts", Usage: "put this `FILE`, a copy of ECharts, into the report; none leaves the script out"}
}

func strictFlag() cli.Flag {
	return switchFlag("strict", "exit with status 3 if an emulated run was not faithful")
}

func formatFlag() cli.Flag {
	return &cli.StringFlag{Name: "format", Usage: "read the file in the format `NAME`", DefaultText: "told from its content"}
}

func jsonFlag() cli.Flag { return switchFlag("json", "print JSON") }

func switchFlag(name, usage string) cli.Flag {
	return &cli.BoolFlag{Name: name, Usage: usage, DisableDefaultText: true}
}

// loadScenario reads the scenario that the first argument names, with --set applied.
func loadScenario(c *cli.Context) (*orchestrator.Scenario, error) {
	s, err := orchestrator.Load(c.Args().First())
	if err != nil {
		return nil, err
	}
	return s, applySets(c, s)
}

func applySets(c *cli.Context, s *orchestrator.Scenario) error {
	for _, set := range c.StringSlice("set") {
		key, value, ok := strings.Cut(set, "=")
		if key = strings.TrimSpace(key); !ok || key == "" {
			return badinput.Errorf("--set %s: write KEY=VALUE, as in --set cache.size=200", set)
		}
		if err := s.Set(key, value); err != nil {
			return err
		}
	}
	return nil
}
