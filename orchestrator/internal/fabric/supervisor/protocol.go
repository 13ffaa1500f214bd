//go:build linux

// Package supervisor runs a network's processes under one that is the init of a PID namespace of
// their own. The kernel kills the supervisor when the owner dies, and everything in its namespace
// when the supervisor dies, so no code has to run for a network to go away.
//
// The owner writes a Plan to the supervisor's standard input. Over a private socket it gets back a
// message with the pipes of each node, and then one that says that the links are up. After that it
// sends a message for each program that it wants run.
//
// The owner is the process that started the network. It never makes or enters a namespace: only
// re-executed copies of the binary do, each in one of the roles in role.go.
package supervisor

import (
	"encoding/binary"
	"errors"
	"io"
	"net"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// Plan is what a supervisor builds.
type Plan struct {
	Name  string
	Nodes []string
	Links [][2]int
	// Adopt, if set, has a container for each node. Their namespaces are joined, and no node is started.
	Adopt []Container
	// User, if set, is who programs run as.
	User *syscall.Credential
}

// Program is a host program to run inside a node's namespace.
type Program struct {
	Node      int
	Path, Dir string
	Args, Env []string
	// Terminal makes standard input the program's controlling terminal.
	Terminal bool
}

type outcome struct {
	Status int
	Error  string
}

// message is one packet on the private socket.
type message struct {
	files []int
	// pid is translated by the kernel from the sender's PID namespace to the receiver's.
	pid int
	// node is the node that the files belong to, if they are a node's.
	node uint32
}

const maxFiles = 4

func send(conn *net.UnixConn, m message) error {
	var control []byte
	if len(m.files) > 0 {
		control = unix.UnixRights(m.files...)
	}
	if m.pid != 0 {
		control = append(control, unix.UnixCredentials(&unix.Ucred{Pid: int32(m.pid), Uid: uint32(os.Getuid()), Gid: uint32(os.Getgid())})...)
	}
	_, _, err := conn.WriteMsgUnix(binary.LittleEndian.AppendUint32(nil, m.node), control, nil)
	return err
}

func receive(conn *net.UnixConn) (m message, err error) {
	var data [4]byte
	control := make([]byte, unix.CmsgSpace(4*maxFiles)+unix.CmsgSpace(unix.SizeofUcred))
	n, controlSize, flags, _, err := conn.ReadMsgUnix(data[:], control)
	if err != nil {
		return m, err
	}
	if n == 0 {
		return m, io.EOF
	}
	m.node = binary.LittleEndian.Uint32(data[:])
	parts, err := unix.ParseSocketControlMessage(control[:controlSize])
	for _, part := range parts {
		if files, err := unix.ParseUnixRights(&part); err == nil {
			m.files = files
		} else if credentials, err := unix.ParseUnixCredentials(&part); err == nil {
			m.pid = int(credentials.Pid)
		}
	}
	if flags&unix.MSG_CTRUNC != 0 {
		closeAll(m.files...)
		return message{}, errTooManyFiles
	}
	return m, err
}

var errTooManyFiles = errors.New("too many open files: raise the limit with `ulimit -n`")

// socketPair returns one end ready for use, and the other for another process.
func socketPair(kind int) (*net.UnixConn, *os.File, error) {
	fds, err := unix.Socketpair(unix.AF_UNIX, kind|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("socketpair", err)
	}
	if err := unix.SetsockoptInt(fds[0], unix.SOL_SOCKET, unix.SO_PASSCRED, 1); err != nil {
		closeAll(fds[:]...)
		return nil, nil, os.NewSyscallError("setsockopt", err)
	}
	conn, err := connection(fds[0])
	if err != nil {
		closeAll(fds[1])
		return nil, nil, err
	}
	return conn, os.NewFile(uintptr(fds[1]), "socket"), nil
}

// connection takes over the descriptor of a Unix socket.
func connection(fd int) (*net.UnixConn, error) {
	file := os.NewFile(uintptr(fd), "socket")
	defer file.Close()
	conn, err := net.FileConn(file)
	if err != nil {
		return nil, err
	}
	return conn.(*net.UnixConn), nil
}

func closeAll(fds ...int) {
	for _, fd := range fds {
		unix.Close(fd)
	}
}

// reserveFiles grows the table of descriptors in one step. In a threaded process each doubling
// would wait for a grace period of the kernel's, some tens of milliseconds.
func reserveFiles(n int) {
	if fd, err := unix.FcntlInt(2, unix.F_DUPFD_CLOEXEC, n); err == nil {
		closeAll(fd)
	}
}
