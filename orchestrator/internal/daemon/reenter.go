package daemon

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/policy"
)

// Reenter keeps the lab and exits, in a process that lab.Start made. In any other it returns at once.
func Reenter(policies *policy.Registry) {
	if !lab.IsDaemon() {
		return
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A second signal kills. That is safe, since nodes do not outlive this process.
	context.AfterFunc(ctx, stop)
	if err := serve(ctx, policies); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}
