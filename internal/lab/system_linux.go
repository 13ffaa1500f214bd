package lab

import (
	"errors"
	"io/fs"
	"math"
	"net"
	"os"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

func owned(info fs.FileInfo) bool { return int(info.Sys().(*syscall.Stat_t).Uid) == os.Geteuid() }

func lock(dir *os.File) error { return unix.Flock(int(dir.Fd()), unix.LOCK_EX) }

// locked asks for a shared lock, so that two who ask at once do not take each other for the daemon.
func locked(dir *os.File) bool {
	return errors.Is(unix.Flock(int(dir.Fd()), unix.LOCK_SH|unix.LOCK_NB), unix.EWOULDBLOCK)
}

func kill(pid int) { _ = unix.Kill(pid, unix.SIGKILL) }

// detached also keeps from the daemon whatever files this process inherited: a pipe that it held
// open would never end.
func detached() *syscall.SysProcAttr {
	if unix.CloseRange(3, math.MaxUint32, unix.CLOSE_RANGE_CLOEXEC) != nil {
		closeEachOnExec()
	}
	return &syscall.SysProcAttr{Setsid: true}
}

// closeEachOnExec marks every open file but the standard three, for Linux before 5.11, which has no call for it.
func closeEachOnExec() {
	open, _ := os.ReadDir("/proc/self/fd") // without /proc, the daemon cannot be started at all
	for _, entry := range open {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > 2 {
			unix.CloseOnExec(fd)
		}
	}
}

func inherit(fd int) *os.File {
	unix.CloseOnExec(fd)
	return os.NewFile(uintptr(fd), "inherited")
}

func socketPair() (a, b *os.File, err error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, unix.SOCK_STREAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, err
	}
	return os.NewFile(uintptr(fds[0]), "daemon"), os.NewFile(uintptr(fds[1]), "starter"), nil
}

// peer returns the process at the other end, if that is this user's.
func peer(conn *net.UnixConn) (pid int, err error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0, err
	}
	var credentials *unix.Ucred
	closed := raw.Control(func(fd uintptr) { credentials, err = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED) })
	if err := errors.Join(closed, err); err != nil {
		return 0, err
	}
	if int(credentials.Uid) != os.Geteuid() {
		return 0, errors.New("its socket belongs to another user")
	}
	return int(credentials.Pid), nil
}

// sendFiles sends one byte, with the files attached.
func sendFiles(conn *net.UnixConn, files []*os.File) error {
	var fds []int
	for _, file := range files {
		fds = append(fds, int(file.Fd()))
	}
	_, _, err := conn.WriteMsgUnix([]byte{0}, unix.UnixRights(fds...), nil)
	return err
}

func receiveFiles(conn *net.UnixConn) (files []*os.File, err error) {
	attached := make([]byte, unix.CmsgSpace(3*4))
	_, n, _, _, err := conn.ReadMsgUnix(make([]byte, 1), attached)
	if err != nil {
		return nil, err
	}
	messages, err := unix.ParseSocketControlMessage(attached[:n])
	for i := range messages {
		fds, _ := unix.ParseUnixRights(&messages[i])
		for _, fd := range fds {
			files = append(files, os.NewFile(uintptr(fd), "client"))
		}
	}
	return files, err
}

// InBackground says whether f is a terminal on which another job has the keyboard.
func InBackground(f *os.File) bool {
	group, err := unix.IoctlGetUint32(int(f.Fd()), unix.TIOCGPGRP)
	return err == nil && int(group) != unix.Getpgrp()
}
