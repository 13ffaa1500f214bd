//go:build !linux

package orchestrator

import "errors"

func addressSpaceLimit() (uint64, error) { return 0, errors.ErrUnsupported }
