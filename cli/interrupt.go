package cli

// Answering Ctrl-C during work that does not watch the context.

import (
	"context"
	"os"
	"time"
)

// abandonable runs work, but returns early if ctx ends. The work is left running, so it must have
// nothing to clean up.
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

// mayQuit says that, from now on, the process may end in mid-work after Ctrl-C, with this message.
// An empty message says that it may not.
func (t *tool) mayQuit(message string) { t.lastWords.Store(&message) }

// quitIfSlow is called at Ctrl-C. It gives the command a moment to end by itself, and then ends the
// process as soon as mayQuit allows. Files are written atomically, so none is damaged. While it may not,
// as when Docker is removing containers, it says what the user is waiting for.
func (t *tool) quitIfSlow() {
	time.Sleep(700 * time.Millisecond)
	for told := false; ; time.Sleep(50 * time.Millisecond) {
		message := t.lastWords.Load()
		if message != nil && *message != "" {
			t.Error(t.program, *message)
			os.Exit(int(statusInterrupted))
		}
		if message != nil && !told {
			told = true
			t.Say("Stopping and cleaning up. Press Ctrl-C again to quit at once.")
		}
	}
}
