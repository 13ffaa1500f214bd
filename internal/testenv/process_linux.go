package testenv

import (
	"os"
	"os/exec"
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

// Running returns the processes that run a program's file, orphans included. Given a copy from
// CopyProgram, these are all that one test started, but for those inside containers.
func Running(t testing.TB, program string) []Process {
	t.Helper()
	file, err := os.Stat(program)
	if err != nil {
		t.Fatal(err)
	}
	var found []Process
	for _, pid := range processIDs() {
		if exe, err := os.Stat("/proc/" + strconv.Itoa(pid) + "/exe"); err == nil && os.SameFile(file, exe) {
			if p, ok := FindProcess(pid); ok {
				found = append(found, p)
			}
		}
	}
	return found
}

// Docker runs the docker command and returns its output.
func Docker(t testing.TB, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("docker"); err != nil {
		Unavailable(t, "the docker command is not installed")
	}
	var complaint strings.Builder
	cmd := exec.Command("docker", args...)
	cmd.Stderr = &complaint
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("docker %q: %v\n%s", args, err, &complaint)
	}
	return strings.TrimSpace(string(output))
}

// Containers returns the names of the containers, running or not, that the process owner started.
func Containers(t testing.TB, owner int) []string {
	t.Helper()
	return strings.Fields(Docker(t, "ps", "--all", "--filter", "label=cachenet.pid="+strconv.Itoa(owner), "--format", "{{.Names}}"))
}

// AwaitNoContainers fails the test unless all of an owner's containers are gone within the time.
func AwaitNoContainers(t testing.TB, within time.Duration, owner int) {
	t.Helper()
	awaitNone(t, within, func() []string { return Containers(t, owner) })
}

// AwaitNotRunning fails the test unless Running finds nothing within the time. A network's
// namespaces and links are held by its processes alone, and go with them.
func AwaitNotRunning(t testing.TB, within time.Duration, program string) {
	t.Helper()
	awaitNone(t, within, func() []Process { return Running(t, program) })
}

func awaitNone[T any](t testing.TB, within time.Duration, find func() []T) {
	t.Helper()
	var left []T
	if !Eventually(within, func() bool { left = find(); return len(left) == 0 }) {
		t.Fatalf("left after %v: %v", within, left)
	}
}
