// Package procstat reads a Linux process's parent, state, start time and mapped memory.
package procstat

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Stat is part of /proc/PID/stat.
type Stat struct {
	Parent int
	// Started is in clock ticks since boot. With the PID it identifies a process, even if the PID is reused.
	Started uint64
	// Mapped is the size of its address space in bytes, which ulimit -v limits.
	Mapped uint64
	// Ended is set for a process that only waits to be reaped.
	Ended bool
}

// Read returns the state of a process.
func Read(pid int) (s Stat, err error) {
	text, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
	if err != nil {
		return s, err
	}
	// The program's name comes before these fields, and may hold spaces and brackets.
	fields := strings.Fields(string(text[bytes.LastIndexByte(text, ')')+1:]))
	if len(fields) < 21 {
		return s, fmt.Errorf("the state of process %d is cut short", pid)
	}
	s.Ended = fields[0] == "Z" || fields[0] == "X"
	_, err = fmt.Sscan(fields[1]+" "+fields[19]+" "+fields[20], &s.Parent, &s.Started, &s.Mapped)
	return s, err
}
