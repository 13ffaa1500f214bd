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
	"slices"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// cancelGrace is how long a cancelled request may take to finish.
const cancelGrace = 3 * time.Second

// find returns the folder of a lab, which may have ended.
func find(name string) (Folder, error) {
	h, err := findHome()
	if err != nil {
		return "", err
	}
	if names := h.names(); !slices.Contains(names, name) {
		return "", badinput.Errorf("%s", badinput.Unknown("lab", name, names))
	}
	return h.folder(name), nil
}

// Names lists the user's labs without asking them anything.
func Names() []string {
	h, err := findHome()
	if err != nil {
		return nil
	}
	return h.names()
}

// Ask sends a request to a lab and returns its last reply. Each earlier one goes to more, whose
// error ends the request. If ctx ends first, so does the request, with the context's error.
func Ask(ctx context.Context, name string, request Request, more func(*Reply) error, files ...*os.File) (*Reply, error) {
	f, err := find(name)
	if err != nil {
		return nil, err
	}
	conn, _, err := f.dial()
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	reply, err := exchange(ctx, conn, request, more, files)
	if errors.Is(err, errHungUp) {
		err = fmt.Errorf("lab %s has ended", name)
	}
	return reply, err
}

// dial connects to the daemon, and returns its process id, which is 0 if it cannot be seen from here.
func (f Folder) dial() (*net.UnixConn, int, error) {
	conn, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: f.Control(), Net: "unix"})
	if err != nil {
		if !f.alive() {
			return nil, 0, fmt.Errorf("lab %s is gone: %s", f.name(), f.exitReason())
		}
		return nil, 0, fmt.Errorf("lab %s is starting or ending: %w", f.name(), err)
	}
	pid, err := peer(conn)
	if err != nil {
		conn.Close()
		return nil, 0, fmt.Errorf("lab %s: %w", f.name(), err)
	}
	return conn, pid, nil
}

var errHungUp = errors.New("the daemon hung up")

// exchange sends the request as gob, which keeps arguments that are not UTF-8. Replies are JSON,
// which distinguishes a ratio of 0 from a missing one.
func exchange(ctx context.Context, conn *net.UnixConn, request Request, more func(*Reply) error, files []*os.File) (*Reply, error) {
	if sendFiles(conn, files) != nil || gob.NewEncoder(conn).Encode(request) != nil {
		return nil, errHungUp
	}
	defer context.AfterFunc(ctx, func() {
		_ = conn.CloseWrite()
		_ = conn.SetReadDeadline(time.Now().Add(cancelGrace))
	})()
	for replies := json.NewDecoder(conn); ; {
		reply := new(Reply)
		if err := replies.Decode(reply); err != nil {
			return nil, cmp.Or(ctx.Err(), errHungUp)
		}
		if err := reply.err(); err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		if !reply.More {
			return reply, nil
		}
		if err := more(reply); err != nil {
			return nil, err
		}
	}
}

const (
	// answerWithin is how long List waits for a lab.
	answerWithin = 5 * time.Second
	// A daemon is killed if it has not heard a request to end within hearWithin, or ended within
	// endWithin. Its nodes end with it.
	hearWithin, endWithin = 10 * time.Second, 2 * time.Minute
)

// Sweep removes the folders of the labs that have ended, and describes those labs.
func Sweep() (gone []Info, err error) {
	h, err := findHome()
	if err != nil {
		return nil, err
	}
	for _, name := range h.names() {
		why, failure := h.folder(name).reap()
		if err = errors.Join(err, failure); why != "" {
			gone = append(gone, Info{Name: name, State: Gone, Reason: why})
		}
	}
	return gone, err
}

// List describes the labs that are alive, by name.
func List(ctx context.Context) ([]Info, error) {
	h, err := findHome()
	if err != nil {
		return nil, err
	}
	names := h.names()
	labs := make([]Info, len(names))
	var group sync.WaitGroup
	for i, name := range names {
		group.Go(func() { labs[i] = h.folder(name).describe(ctx) })
	}
	group.Wait()
	return labs, ctx.Err()
}

func (f Folder) describe(ctx context.Context) Info {
	ctx, cancel := context.WithTimeout(ctx, answerWithin)
	defer cancel()
	reply, err := Ask(ctx, f.name(), Request{Op: OpInfo}, nil)
	if err != nil {
		return Info{Name: f.name(), State: Silent}
	}
	return *reply.Info
}

// Down ends a lab, and returns once its nodes and its folder are gone. If the lab had ended by
// itself, it says why.
func Down(ctx context.Context, name string) (ended string, err error) {
	f, err := find(name)
	if err != nil {
		return "", err
	}
	dir, err := os.Open(string(f))
	if err != nil {
		return "", err
	}
	defer dir.Close()
	if !locked(dir) {
		return f.reap()
	}
	for pid, deadline := 0, time.Now().Add(endWithin); locked(dir); {
		if pid == 0 { // A daemon that has just been started is not listening yet.
			var heard bool
			if pid, heard = f.askToEnd(ctx); pid != 0 && !heard {
				deadline = time.Now()
			}
		}
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-time.After(10 * time.Millisecond):
		}
		if late := time.Since(deadline); late > hearWithin {
			return "", fmt.Errorf("the process of lab %s does not end", name)
		} else if late > 0 && pid != 0 && locked(dir) {
			kill(pid)
		}
	}
	_, err = f.reap()
	return "", err
}

func (f Folder) askToEnd(ctx context.Context) (pid int, heard bool) {
	conn, pid, err := f.dial()
	if err != nil {
		return 0, false
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(ctx, hearWithin-cancelGrace)
	defer cancel()
	_, err = exchange(ctx, conn, Request{Op: OpDown}, nil, nil)
	return pid, !errors.Is(err, context.DeadlineExceeded)
}
