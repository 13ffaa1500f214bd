//go:build linux

package supervisor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sys/unix"
)

// Delegate returns a supervisor that a privileged process starts for an owner that cannot. hand
// gets the descriptor to give to StandIn there, and returns once that has been taken.
func Delegate(ctx context.Context, hand func(socket int) error) (*Supervisor, error) {
	conn, theirs, err := socketPair(unix.SOCK_SEQPACKET)
	if err != nil {
		return nil, err
	}
	s := &Supervisor{conn: conn}
	err = hand(int(theirs.Fd()))
	theirs.Close()
	if err != nil {
		conn.Close()
		return nil, err
	}
	if err := s.await(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

// StandIn runs a supervisor for the process owner, among that process's files, until it ends. It
// calls taken once it holds the owner's socket. The calling thread is of no other use afterwards.
func StandIn(plan Plan, owner, descriptor int, taken func()) error {
	socket, err := borrow(owner, descriptor)
	if err != nil {
		return err
	}
	defer socket.Close()
	runtime.LockOSThread()
	if err := shareFiles(owner); err != nil {
		return fmt.Errorf("enter the host's file system: %w", err)
	}
	cmd, err := command(plan, socket)
	if err != nil {
		return err
	}
	cmd.Env, cmd.Stderr = []string{}, os.Stderr // this process's environment is the image's
	if err := cmd.Start(); err != nil {
		return err
	}
	taken()
	return cmd.Wait()
}

// borrow copies a descriptor of another process.
func borrow(pid, descriptor int) (*os.File, error) {
	process, err := unix.PidfdOpen(pid, 0)
	if err == nil {
		defer unix.Close(process)
		descriptor, err = unix.PidfdGetfd(process, descriptor, 0)
	}
	if errors.Is(err, unix.ENOSYS) {
		return nil, errors.New("entering a container without root needs Linux 5.6: run cachenet with sudo, or use --backend netns")
	} else if err != nil {
		return nil, fmt.Errorf("reach the owner's socket: %w", err)
	}
	return os.NewFile(uintptr(descriptor), "socket"), nil
}

// shareFiles gives this thread the mounts and the umask of a process.
func shareFiles(pid int) error {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return err
	}
	var umask int
	_, rest, _ := strings.Cut(string(status), "\nUmask:")
	if _, err := fmt.Sscanf(rest, "%o", &umask); err != nil {
		return fmt.Errorf("read the umask: %w", err)
	}
	mounts, err := os.Open(fmt.Sprintf("/proc/%d/ns/mnt", pid))
	if err != nil {
		return err
	}
	defer mounts.Close()
	// Threads share one root folder, and only one that has its own may change mount namespace.
	if err := unix.Unshare(unix.CLONE_FS); err != nil {
		return err
	}
	unix.Umask(umask)
	return unix.Setns(int(mounts.Fd()), unix.CLONE_NEWNS)
}
