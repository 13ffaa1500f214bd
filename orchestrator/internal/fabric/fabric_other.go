//go:build !linux

package fabric

import (
	"context"
	"fmt"
	"runtime"
)

// Reenter returns at once: only Linux re-executes the binary.
func Reenter(func() error) {}

func start(ctx context.Context, backend string, _ Layout) (*Network, error) {
	return nil, probe(ctx, backend)
}

func probe(_ context.Context, backend string) error {
	system, linux := runtime.GOOS, "a Linux virtual machine"
	switch system {
	case "darwin":
		system = "macOS"
	case "windows":
		system, linux = "Windows", "WSL2"
	}
	return fmt.Errorf("%s needs Linux, and this is %s: use --backend sim, or run cachenet inside %s", backend, system, linux)
}

func clean(context.Context) ([]string, error) { return nil, nil }
