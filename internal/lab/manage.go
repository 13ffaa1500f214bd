package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"
)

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
	f, err := Find(name)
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
	ctx, cancel := context.WithTimeout(ctx, hearWithin-farewell)
	defer cancel()
	_, err = exchange(ctx, conn, Request{Op: OpDown}, nil, nil)
	return pid, !errors.Is(err, context.DeadlineExceeded)
}
