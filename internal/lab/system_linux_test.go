package lab

import (
	"fmt"
	"os/exec"
	"testing"

	"golang.org/x/sys/unix"
)

func TestWithoutCloseRangeAChildInheritsNothing(t *testing.T) {
	fd, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD, 100)
	if err != nil {
		t.Fatal(err)
	}
	defer unix.Close(fd)
	inherited := func() bool { return exec.Command("test", "-L", fmt.Sprint("/proc/self/fd/", fd)).Run() == nil }
	if !inherited() {
		t.Fatal("the descriptor was not inherited to begin with")
	}
	if closeEachOnExec(); inherited() {
		t.Error("the descriptor is still inherited")
	}
}
