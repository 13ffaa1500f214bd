package agent

import (
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/orchestrator/internal/control"
)

// warmHeap leaves the heap with so many free bytes that have been written to, and no garbage.
func warmHeap(size int) {
	ballast := make([]byte, size)
	for i := 0; i < size; i += unix.Getpagesize() {
		ballast[i] = 1
	}
	runtime.KeepAlive(ballast)
	runtime.GC()
}

// usage is what this process has used since it started.
func usage() control.Usage {
	var cpu unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &cpu) // it fails only on bad arguments
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return control.Usage{CPU: time.Duration(cpu.Utime.Nano() + cpu.Stime.Nano()), Allocations: int64(memory.Mallocs)}
}
