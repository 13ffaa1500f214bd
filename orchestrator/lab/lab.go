// Package lab is the way into the process that keeps a lab. It is public only so that the package
// cli can reach it: a program gets the lab's commands by calling cli.Main.
package lab

import (
	"context"

	"github.com/cachenet/cachenet/node/policy"
	"github.com/cachenet/cachenet/orchestrator/lab/internal/daemon"
)

// Serve builds the lab that the command `up` started this process for, and returns when the lab
// is taken down, when it fails or when ctx ends. In any other process it fails at once.
// policies must be what orchestrator.Reenter was given.
func Serve(ctx context.Context, policies *policy.Registry) error { return daemon.Serve(ctx, policies) }
