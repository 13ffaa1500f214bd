package testenv

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/procstat"
)

// Process is a process that is told apart from a later one with the same id.
type Process struct {
	PID  int
	Args []string

	started uint64
}

// FindProcess returns the process with an id, if it is running.
func FindProcess(pid int) (Process, bool) {
	stat, err := procstat.Read(pid)
	if err != nil || stat.Ended {
		return Process{}, false
	}
	line, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/cmdline")
	return Process{PID: pid, Args: strings.Split(strings.TrimSuffix(string(line), "\x00"), "\x00"), started: stat.Started}, true
}

// Alive says whether the process still runs, stopped or not. A zombie does not.
func (p Process) Alive() bool {
	now, ok := FindProcess(p.PID)
	return ok && now.started == p.started
}

// Descendants returns the running children of a process, their children and so on.
func Descendants(pid int) []Process {
	children := map[int][]int{}
	for _, id := range processIDs() {
		if stat, err := procstat.Read(id); err == nil {
			children[stat.Parent] = append(children[stat.Parent], id)
		}
	}
	var found []Process
	for queue := children[pid]; len(queue) > 0; queue = append(queue[1:], children[queue[0]]...) {
		if p, ok := FindProcess(queue[0]); ok {
			found = append(found, p)
		}
	}
	return found
}

// AwaitGone fails the test unless all the processes end within the time.
func AwaitGone(t testing.TB, within time.Duration, processes []Process) {
	t.Helper()
	awaitNone(t, within, func() []Process {
		return slices.DeleteFunc(slices.Clone(processes), func(p Process) bool { return !p.Alive() })
	})
}

func processIDs() (ids []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if id, err := strconv.Atoi(entry.Name()); err == nil {
			ids = append(ids, id)
		}
	}
	return ids
}
