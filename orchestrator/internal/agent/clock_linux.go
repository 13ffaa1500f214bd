package agent

import (
	"time"

	"golang.org/x/sys/unix"
)

// Monotonic reads the clock that all processes of the machine share.
func Monotonic() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now) // this clock always exists
	return time.Duration(now.Nano())
}
