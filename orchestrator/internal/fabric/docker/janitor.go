//go:build linux

package docker

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
)

// straggle is how long the janitor goes on looking, for a container that the engine was still
// creating when the owner died. One that comes later never runs, and is left for Clean.
const straggle = 2 * time.Second

// janitor is a process that removes a network's containers if the owner dies. Most would end by
// themselves, but not one that is frozen or that was never started.
type janitor struct{ cmd *exec.Cmd }

func startJanitor(label string) (*janitor, error) {
	cmd := child.Janitor.Command(label)
	cmd.SysProcAttr.Pdeathsig = unix.SIGCONT // in case it was stopped along with the nodes
	_, err := cmd.StdinPipe()                // which cmd keeps open
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("start the process that removes containers after a crash: %w", err)
	}
	return &janitor{cmd}, nil
}

func (j *janitor) dismiss() {
	_ = j.cmd.Process.Kill()
	_ = j.cmd.Wait() // a kill is its ordinary end
}

// Janitor is the janitor's role. It waits for its standard input to close.
func Janitor(label string) error {
	_, _ = io.Copy(io.Discard, os.Stdin)
	until := time.Now().Add(straggle)
	e, err := connect(context.Background())
	if err != nil {
		return err
	}
	defer e.Close()
	for {
		last := time.Now().After(until)
		if err := e.removeAll(label); err != nil || last {
			return err
		}
		time.Sleep(straggle / 10)
	}
}
