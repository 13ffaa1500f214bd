package orchestrator

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/cachenet/cachenet/node"
)

// grace is how long work gets to notice that its context has ended.
const grace = 300 * time.Millisecond

// guarded does work that may run a user's policy. It turns a panic into an error that says where it
// happened. If ctx ends and the work goes on, as in an endless loop, it returns ctx's error and
// leaves the work running, since Go cannot stop it.
func guarded[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		err := errors.New("a policy called runtime.Goexit")
		defer func() {
			cause := recover()
			if failure, ok := cause.(*node.PolicyError); ok {
				err = failure
			} else if cause != nil {
				err = fmt.Errorf("panic: %v%s", cause, innermostCalls())
			}
			done <- err
		}()
		result, err = work()
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return result, err
	case <-time.After(grace):
		return none, ctx.Err()
	}
}

// innermostCalls lists, for a deferred function, the last calls before the panic.
func innermostCalls() string {
	const shown = 6
	var calls [32]uintptr
	var lines []string
	frames := runtime.CallersFrames(calls[:runtime.Callers(3, calls[:])])
	for more := true; more && len(lines) < shown; {
		var f runtime.Frame
		if f, more = frames.Next(); !strings.HasPrefix(f.Function, "runtime.") {
			lines = append(lines, fmt.Sprintf("\n\t%s at %s:%d", f.Function, f.File, f.Line))
		}
	}
	return strings.Join(lines, "")
}
