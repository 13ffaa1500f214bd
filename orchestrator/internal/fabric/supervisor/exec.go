//go:build linux

package supervisor

import (
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// hangUpGrace is how long a program has between being told to end and being killed.
const hangUpGrace = time.Second

// Exec has the supervisor run a program with the three standard files, and waits for its status.
// Each call has a socket of its own, whose closing ends the program.
func (s *Supervisor) Exec(ctx context.Context, p Program, files [3]*os.File) (int, error) {
	conn, theirs, err := socketPair(unix.SOCK_STREAM)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	err = send(s.conn, message{files: []int{int(theirs.Fd()), int(files[0].Fd()), int(files[1].Fd()), int(files[2].Fd())}})
	theirs.Close()
	if err == nil {
		err = gob.NewEncoder(conn).Encode(p)
	}
	var result outcome
	if err == nil {
		defer context.AfterFunc(ctx, func() { _ = conn.CloseWrite() })()
		err = gob.NewDecoder(conn).Decode(&result)
	}
	switch {
	case ctx.Err() != nil:
		return result.Status, ctx.Err()
	case err != nil:
		return 0, fmt.Errorf("run %s: the network has gone: %w", p.Args[0], err)
	case result.Error != "":
		return 0, fmt.Errorf("run %s: %s", p.Args[0], result.Error)
	}
	return result.Status, nil
}

// serve is the supervisor's side of Exec.
func (s *server) serve(files []int) {
	conn, err := connection(files[0])
	if err != nil {
		closeAll(files[1:]...)
		return
	}
	defer conn.Close()
	var result outcome
	if result.Status, err = s.run(conn, files[1:]); err != nil {
		result.Error = err.Error()
	}
	_ = gob.NewEncoder(conn).Encode(result) // if this fails, the owner has gone
}

func (s *server) run(conn io.Reader, files []int) (int, error) {
	ended := make(chan unix.WaitStatus, 1)
	pid, err := s.startProgram(conn, files, ended)
	if err != nil {
		return 0, err
	}
	cancelled := make(chan struct{})
	go func() {
		_, _ = io.Copy(io.Discard, conn)
		close(cancelled)
	}()
	var status unix.WaitStatus
	select {
	case status = <-ended:
	case <-cancelled:
		// An interactive shell ignores SIGTERM, and passes SIGHUP on to its jobs.
		_ = unix.Kill(-pid, unix.SIGHUP)
		kill := func() { _ = unix.Kill(-pid, unix.SIGKILL) }
		timer := time.AfterFunc(hangUpGrace, kill)
		status = <-ended
		timer.Stop()
		kill()
	}
	if status.Signaled() {
		return 128 + int(status.Signal()), nil
	}
	return status.ExitStatus(), nil
}

func (s *server) startProgram(conn io.Reader, files []int, ended chan<- unix.WaitStatus) (int, error) {
	defer closeAll(files...)
	var p Program
	if err := gob.NewDecoder(conn).Decode(&p); err != nil {
		return 0, err
	}
	if s.namespaces[p.Node] == nil {
		return 0, fmt.Errorf("node %s: %w", s.plan.Nodes[p.Node], errEnded)
	}
	attr := &syscall.ProcAttr{
		Dir:   p.Dir,
		Env:   p.Env,
		Files: []uintptr{uintptr(files[0]), uintptr(files[1]), uintptr(files[2])},
		Sys:   &syscall.SysProcAttr{Setsid: true, Setctty: p.Terminal, Cloneflags: unix.CLONE_NEWNS},
	}
	if s.plan.User != nil {
		attr.Sys.Credential, attr.Sys.AmbientCaps = s.plan.User, capabilities()
	}
	args := RoleEnter.Args(append([]string{p.Path}, p.Args...)...)
	return s.children.start(s.namespaces[p.Node], args, attr, func(status unix.WaitStatus) { ended <- status })
}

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
