//go:build !linux

package orchestrator

import "errors"

func addressSpaceLeft() (uint64, error) { return 0, errors.ErrUnsupported }
