package lab

import (
	"encoding/gob"
	"errors"
	"net"
	"os"
	"time"
)

// Listen makes a socket in a lab's folder, and hands each connection of this same user to serve,
// in a goroutine of its own, until the listener is closed.
func Listen(path string, serve func(*net.UnixConn)) (*net.UnixListener, error) {
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: path, Net: "unix"})
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(path, 0o600); err != nil {
		listener.Close()
		return nil, err
	}
	go func() {
		for {
			conn, err := listener.AcceptUnix()
			if errors.Is(err, net.ErrClosed) {
				return
			}
			if err != nil { // out of descriptors, until some client leaves
				time.Sleep(100 * time.Millisecond)
			} else if _, err := peer(conn); err != nil {
				conn.Close()
			} else {
				go serve(conn)
			}
		}
	}()
	return listener, nil
}

// Receive reads a client's request, and the files that come with it. The caller closes those,
// even after an error.
func Receive(conn *net.UnixConn) (request Request, files []*os.File, err error) {
	if files, err = receiveFiles(conn); err == nil {
		err = gob.NewDecoder(conn).Decode(&request)
	}
	return request, files, err
}
