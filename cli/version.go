package cli

import (
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/internal/version"
)

func (t *tool) versionCommand() command {
	return command{
		name:     "version",
		summary:  "Name the build",
		examples: []string{"version"},
		action: func(*cli.Context) error {
			t.Printf("cachenet %s %s %s/%s\n", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return nil
		},
	}
}
