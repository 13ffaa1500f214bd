package orchestrator

import (
	"os"
	"syscall"

	"github.com/cachenet/cachenet/internal/procstat"
)

// addressSpaceLeft is how much more memory ulimit -v lets this process map. A Go program starts with over
// 1 GB mapped, and its heap grows in steps of 64 MB.
func addressSpaceLeft() (uint64, error) {
	const heapStep = 64 << 20
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit); err != nil {
		return 0, err
	}
	self, err := procstat.Read(os.Getpid())
	if err != nil {
		return 0, err
	}
	taken := self.Mapped + heapStep
	return max(limit.Cur, taken+1) - taken, nil
}
