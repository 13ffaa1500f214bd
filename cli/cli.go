// Package cli is the cachenet command. A program that calls [Main] is the whole tool, and may
// bring policies of its own.
package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
)

// Option changes what [Main] does.
type Option func(*tool)

// WithPolicies gives the policies and evictions that scenarios may name, in place of
// [policy.Builtin].
func WithPolicies(policies *policy.Registry) Option {
	return func(t *tool) {
		t.policies = policies
		t.program = strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	}
}

// tool is what every command works with.
type tool struct {
	*console.Console
	// program is the command's name in help and hints.
	program  string
	policies *policy.Registry
	// noted is the notes that have been shown.
	noted []string
}

// Main runs the command that os.Args names, and exits. Every node of an emulated network is
// this same program started again, so whatever main does before calling Main, each node does too.
func Main(options ...Option) {
	t := &tool{program: "cachenet"}
	for _, option := range options {
		option(t)
	}
	if t.policies == nil {
		t.policies = policy.Builtin()
	}
	orchestrator.Reenter(t.policies)

	t.Console = console.New(os.Stdout, os.Stderr)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // As it is under nohup.
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	// A second signal kills. That is safe, since nodes do not outlive this process.
	context.AfterFunc(ctx, stop)
	os.Exit(t.exit(ctx, t.execute(ctx, os.Args[1:])))
}

// exitStatus is an error that has been told already, and only sets the status.
type exitStatus int

const (
	statusFailed      exitStatus = 1
	statusBadInput    exitStatus = 2
	statusUnfaithful  exitStatus = 3
	statusInterrupted exitStatus = 130
)

func (exitStatus) Error() string { return "failed" }

// exit tells the user of err, and returns the exit status for it.
func (t *tool) exit(ctx context.Context, err error) int {
	if err == nil {
		err = t.OutErr()
	}
	status, told := errors.AsType[exitStatus](err)
	switch {
	case err == nil || told:
		return int(status)
	case ctx.Err() != nil:
		status = statusInterrupted
		if errors.Is(err, context.Canceled) {
			// Something else, such as a full disk, may have gone wrong on the way out.
			t.Error(t.program, strings.Replace(err.Error(), context.Canceled.Error(), "interrupted", 1))
			return int(status)
		}
	case badinput.Is(err):
		status = statusBadInput
	default:
		status = statusFailed
	}
	t.Error(t.program, err.Error())
	return int(status)
}

// abandonable lets an interrupt end work that takes no context and has nothing to clean up.
func abandonable[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
