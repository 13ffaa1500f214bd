package orchestrator

import (
	"context"
	"fmt"
	"runtime"
	"strings"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/report"
)

// guarded turns a panic, as of a user's policy, into an error that says where it happened.
func guarded(ctx context.Context, run *plan.Run, backend runner, progress func(float64)) (result report.Run, err error) {
	defer func() {
		cause := recover()
		if failure, ok := cause.(*node.PolicyError); ok {
			err = failure
		} else if cause != nil {
			err = fmt.Errorf("panic: %v%s", cause, innermostCalls())
		}
	}()
	return backend(ctx, run, progress)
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
