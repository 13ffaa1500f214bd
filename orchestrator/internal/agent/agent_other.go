//go:build !linux

package agent

import (
	"errors"

	"github.com/cachenet/cachenet/policy"
)

// Main fails, since only Linux emulates.
func Main(*policy.Registry) error { return errors.New("a node needs Linux") }
