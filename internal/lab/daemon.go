package lab

import (
	"cmp"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// daemonVariable tells a daemon its folder. It is set in no other process.
const daemonVariable = "CACHENET_LAB_DAEMON"

// Start runs this program again, with args and detached from the terminal. It returns when the lab
// is up, or has failed and been cleaned up. In the new process IsDaemon is true.
func Start(ctx context.Context, spec Spec, args ...string) (*Info, error) {
	h, err := findHome()
	if err != nil {
		return nil, err
	}
	held, err := h.claim(spec.Name)
	if err != nil {
		return nil, err
	}
	f := h.folder(spec.Name)
	info, err := f.start(ctx, held, spec, args)
	held.Close()
	if err == nil {
		return info, nil
	}
	why, _ := f.reap() // the first failure says more
	if errors.Is(err, errHungUp) {
		err = fmt.Errorf("lab %s did not come up: %s", spec.Name, why)
	}
	return nil, cmp.Or(ctx.Err(), err)
}

// start returns an error only once the daemon has ended.
func (f Folder) start(ctx context.Context, held *os.File, spec Spec, args []string) (*Info, error) {
	log, err := os.OpenFile(f.file(logName), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	ours, theirs, err := socketPair()
	if err != nil {
		return nil, err
	}
	defer ours.Close()
	daemon := &exec.Cmd{
		Path: "/proc/self/exe", Args: append([]string{os.Args[0]}, args...), Env: append(os.Environ(), daemonVariable+"="+string(f)),
		Stdout: log, Stderr: log, ExtraFiles: []*os.File{held, theirs}, SysProcAttr: detached(),
	}
	err = daemon.Start()
	theirs.Close()
	if err != nil {
		return nil, fmt.Errorf("start the lab's process: %w", err)
	}
	stop := context.AfterFunc(ctx, func() { _ = daemon.Process.Signal(syscall.SIGTERM) })
	var reply Reply
	if json.NewEncoder(ours).Encode(spec) != nil || json.NewDecoder(ours).Decode(&reply) != nil {
		err = errHungUp
	}
	if err = cmp.Or(err, reply.err()); stop() && err == nil {
		return reply.Info, daemon.Process.Release()
	}
	_ = daemon.Wait() // err or its log says why
	return nil, cmp.Or(err, ctx.Err())
}

// IsDaemon says whether Start made this process.
func IsDaemon() bool { return os.Getenv(daemonVariable) != "" }

// Charge is what Start hands to a daemon: the spec, the folder and the folder's lock. The lab counts
// as alive for as long as the daemon holds it.
type Charge struct {
	Spec
	Folder Folder

	held, starter *os.File
}

// TakeCharge is the daemon's side of Start.
func TakeCharge() (*Charge, error) {
	if !IsDaemon() {
		return nil, errors.New("this process was not started as a lab's daemon")
	}
	c := &Charge{Folder: Folder(os.Getenv(daemonVariable)), held: inherit(3), starter: inherit(4)}
	// A daemon that kept its working folder would keep that disk from being unmounted.
	return c, errors.Join(os.Unsetenv(daemonVariable), os.Chdir("/"), json.NewDecoder(c.starter).Decode(&c.Spec))
}

// Report lets Start return, with the reply's Info or error. It fails if nobody waits any more.
func (c *Charge) Report(reply Reply) error {
	defer c.starter.Close()
	return json.NewEncoder(c.starter).Encode(reply)
}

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
