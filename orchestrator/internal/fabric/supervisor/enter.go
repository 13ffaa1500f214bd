//go:build linux

package supervisor

import (
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

// Enter is the role between the supervisor and a host program, whose path and arguments it is
// given. It runs in a mount namespace of its own, and returns only if the program cannot be started.
func Enter(path string, args []string) error {
	// /proc and /sys show the namespaces in which they were mounted. A container may forbid these
	// mounts, and most programs do without. They must never spread to the host.
	if unix.Mount("", "/", "", unix.MS_REC|unix.MS_SLAVE, "") == nil {
		const flags = unix.MS_NOSUID | unix.MS_NODEV | unix.MS_NOEXEC
		_ = unix.Mount("proc", "/proc", "proc", flags, "")
		_ = unix.Mount("sysfs", "/sys", "sysfs", flags, "")
	}
	// A signal that the owner ignores, as under nohup, would stay ignored. A handled one is reset.
	signal.Notify(make(chan os.Signal, 1), unix.SIGHUP, unix.SIGINT, unix.SIGQUIT, unix.SIGTSTP, unix.SIGTTIN, unix.SIGTTOU)
	runtime.LockOSThread() // capabilities are a thread's
	_ = unix.Prctl(unix.PR_CAP_AMBIENT, unix.PR_CAP_AMBIENT_LOWER, unix.CAP_SYS_ADMIN, 0, 0)
	return fmt.Errorf("run %s: %w", path, syscall.Exec(path, args, os.Environ()))
}
