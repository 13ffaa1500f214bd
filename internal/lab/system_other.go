//go:build !linux

package lab

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"syscall"
)

var errNotLinux = errors.New("a lab needs Linux")

func owned(fs.FileInfo) bool                         { return false }
func lock(*os.File) error                            { return errNotLinux }
func locked(*os.File) bool                           { return false }
func kill(int)                                       {}
func detached() *syscall.SysProcAttr                 { return nil }
func inherit(int) *os.File                           { return nil }
func socketPair() (a, b *os.File, err error)         { return nil, nil, errNotLinux }
func peer(*net.UnixConn) (int, error)                { return 0, errNotLinux }
func sendFiles(*net.UnixConn, []*os.File) error      { return errNotLinux }
func receiveFiles(*net.UnixConn) ([]*os.File, error) { return nil, errNotLinux }

// InBackground is false where there are no labs.
func InBackground(*os.File) bool { return false }
