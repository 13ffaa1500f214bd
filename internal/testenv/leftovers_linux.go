package testenv

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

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
