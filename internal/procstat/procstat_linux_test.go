package procstat

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func TestReadFollowsAnOddlyNamedProcess(t *testing.T) {
	shell := filepath.Join(t.TempDir(), "a) Z 1 (b")
	if err := os.Symlink("/bin/sh", shell); err != nil {
		t.Fatal(err)
	}
	cmd := &exec.Cmd{Path: shell, Args: []string{"sh"}}
	input, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("the shell did not start")
	}
	pid := cmd.Process.Pid
	own, _ := Read(os.Getpid())
	if s, err := Read(pid); err != nil || s.Ended || s.Parent != os.Getpid() || own.Started == 0 || s.Started < own.Started {
		t.Errorf("running: %+v, %v", s, err)
	}
	input.Close()
	for unix.Waitid(unix.P_PID, pid, new(unix.Siginfo), unix.WEXITED|unix.WNOWAIT, nil) == unix.EINTR {
	}
	if s, err := Read(pid); err != nil || !s.Ended {
		t.Errorf("not yet reaped: %+v, %v", s, err)
	}
	_ = cmd.Wait()
	if _, err := Read(pid); err == nil {
		t.Error("a reaped process has a state")
	}
}

func TestMappedGrowsWithAMapping(t *testing.T) {
	const size = 1 << 30
	before, _ := Read(os.Getpid())
	memory, err := unix.Mmap(-1, 0, size, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Munmap(memory) }()
	// The runtime may map a little more in between.
	if after, _ := Read(os.Getpid()); (after.Mapped-before.Mapped+1<<29)>>30 != size>>30 {
		t.Errorf("mapping %d bytes took Mapped from %d to %d", size, before.Mapped, after.Mapped)
	}
}
