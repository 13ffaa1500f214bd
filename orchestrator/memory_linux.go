package orchestrator

import (
	"fmt"
	"os"
	"syscall"
)

// addressSpaceLeft is how much more memory ulimit -v lets this process map. A Go program starts with over
// 1 GB mapped, and its heap grows in steps of 64 MB.
func addressSpaceLeft() (uint64, error) {
	const heapStep = 64 << 20
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit); err != nil {
		return 0, err
	}
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var pages uint64
	if _, err := fmt.Sscan(string(statm), &pages); err != nil {
		return 0, err
	}
	taken := pages*uint64(os.Getpagesize()) + heapStep
	return max(limit.Cur, taken+1) - taken, nil
}
