//go:build !linux

package agent

import "time"

// Monotonic has no nodes to agree with, since only Linux emulates.
func Monotonic() time.Duration { return time.Duration(time.Now().UnixNano()) }
