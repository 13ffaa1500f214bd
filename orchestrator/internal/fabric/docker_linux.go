package fabric

import (
	"context"
	"errors"
)

func startDocker(ctx context.Context, _ Layout) (*Network, error) { return nil, probeDocker(ctx) }
func probeDocker(context.Context) error                           { return errors.New("the docker backend is not built") }
func clean(context.Context) ([]string, error)                     { return nil, nil }
