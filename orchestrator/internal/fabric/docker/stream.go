//go:build linux

package docker

import (
	"context"
	"fmt"
	"io"
	"syscall"
	"time"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/pkg/stdcopy"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric/child"
)

// statusWait is how long the end of a container's output waits for its exit status.
const statusWait = 3 * time.Second

// stream is the standard streams of a container. Its PID is the engine's view.
type stream struct {
	child.Process
	id string
}

// attach opens the streams of a container that has yet to start. They close when life ends.
func (e *engine) attach(ctx, life context.Context, id string) (*stream, error) {
	s := &stream{id: id, Process: child.Process{Err: new(child.Tail)}}
	attached := make(chan error, 1)
	// The client takes no notice of ctx while it waits for an attach to be answered.
	go func() {
		conn, err := e.ContainerAttach(ctx, id, container.AttachOptions{Stream: true, Stdin: true, Stdout: true, Stderr: true})
		if err != nil {
			attached <- err
			return
		}
		out, feed := io.Pipe()
		context.AfterFunc(life, func() {
			feed.CloseWithError(io.ErrClosedPipe)
			conn.Close()
		})
		exit, failure := e.ContainerWait(life, id, container.WaitConditionNextExit)
		s.In, s.Out = conn.Conn, out
		attached <- nil
		// A container that dies with input unread resets the connection, which is an end like any other.
		_, _ = stdcopy.StdCopy(feed, s.Err, conn.Reader)
		if life.Err() == nil {
			feed.CloseWithError(s.explain(e, exit, failure))
		}
		select { // the client's goroutine ends only when it has been heard
		case <-exit:
		case <-life.Done():
		}
	}()
	select {
	case err := <-attached:
		return s, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// explain adds to the last output why it ended, and returns an error if the engine is the reason.
func (s *stream) explain(e *engine, exit <-chan container.WaitResponse, failure <-chan error) error {
	select {
	case result := <-exit:
		if result.StatusCode > 128 {
			fmt.Fprintf(s.Err, "\nsignal: %v\n", syscall.Signal(result.StatusCode-128))
		}
	case <-failure: //nolint:errcheck // whether the engine is lost is asked below
	case <-time.After(statusWait):
	}
	if e.answers() {
		return nil
	}
	fmt.Fprintf(s.Err, "\n%v\n", e.lost())
	return e.lost()
}
