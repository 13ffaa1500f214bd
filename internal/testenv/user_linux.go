package testenv

import (
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

// nobody is the user and group that a test run by root takes for an ordinary one.
const nobody = 65534

// OpenDir returns a temporary folder that any user may write to, unlike testing.T.TempDir.
func OpenDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "cachenet-test-")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	if err := os.Chmod(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	return dir
}

// CopyProgram copies an executable to a folder of its own, where any user may run it.
func CopyProgram(t testing.TB, program string) string {
	t.Helper()
	from, err := os.Open(program)
	if err != nil {
		t.Fatal(err)
	}
	defer from.Close()
	path := filepath.Join(OpenDir(t), filepath.Base(program))
	// A process forked meanwhile would hold the copy open for writing, and running it would fail.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	to, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.Copy(to, from)
	if err := errors.Join(err, to.Chmod(0o755), to.Close()); err != nil {
		t.Fatal(err)
	}
	return path
}

// AsUser returns a command that runs a program as an ordinary user. For root that is a copy of the
// program, run as nobody with the given groups, in a folder that is also its home. For anyone else
// it is the program as it is.
func AsUser(t testing.TB, groups []uint32, program string, args ...string) *exec.Cmd {
	t.Helper()
	if os.Geteuid() != 0 {
		return exec.Command(program, args...)
	}
	cmd := exec.Command(CopyProgram(t, program), args...)
	cmd.Dir = filepath.Dir(cmd.Path)
	cmd.Env = append(cmd.Environ(), "HOME="+cmd.Dir, "XDG_RUNTIME_DIR=", "XDG_CACHE_HOME=", "XDG_STATE_HOME=")
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody, Groups: groups}}
	return cmd
}

// DockerSocket returns the path of the engine's socket.
func DockerSocket() string {
	return strings.TrimPrefix(cmp.Or(os.Getenv("DOCKER_HOST"), "/var/run/docker.sock"), "unix://")
}

// DockerGroup returns the groups with which AsUser's user may use Docker.
func DockerGroup(t testing.TB) []uint32 {
	t.Helper()
	socket := DockerSocket()
	var stat syscall.Stat_t
	if err := syscall.Stat(socket, &stat); err != nil {
		Unavailable(t, "there is no Docker socket at "+socket)
	}
	return []uint32{stat.Gid}
}

// RerunAsUser makes a test one of an ordinary user. For root it runs the test again through AsUser,
// takes over its outcome and returns true, upon which the caller returns. For anyone else it
// returns false.
func RerunAsUser(t *testing.T, groups []uint32) bool {
	t.Helper()
	if os.Geteuid() != 0 {
		return false
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	output, err := AsUser(t, groups, self, "-test.v", "-test.run", pattern).CombinedOutput()
	switch {
	case err == nil && strings.Contains(string(output), "--- SKIP: "+t.Name()+" "):
		t.Skipf("as an ordinary user:\n%s", output)
	case err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()+" "):
		t.Fatalf("as an ordinary user: %v\n%s", err, output)
	}
	return true
}
