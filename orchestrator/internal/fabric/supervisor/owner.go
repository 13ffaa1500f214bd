//go:build linux

package supervisor

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// FilesPerNode is how many descriptors a node takes, in the owner and in the supervisor alike.
const FilesPerNode = 3

// Supervisor is the owner's handle on a supervisor.
type Supervisor struct {
	// Nodes is empty for a plan that adopts.
	Nodes []Process

	cmd    *exec.Cmd
	conn   *net.UnixConn
	output Tail
	ended  chan struct{}
	pipes  []*os.File
}

// Start starts a supervisor and waits until it has built the plan.
func Start(ctx context.Context, plan Plan) (*Supervisor, error) {
	conn, theirs, err := socketPair(unix.SOCK_SEQPACKET)
	if err != nil {
		return nil, err
	}
	s := &Supervisor{conn: conn, ended: make(chan struct{})}
	if s.cmd, err = command(plan, theirs); err == nil {
		s.cmd.Stderr = &s.output
		err = s.launch()
	}
	theirs.Close()
	if err != nil {
		conn.Close()
		return nil, explain(err)
	}
	if plan.Adopt == nil {
		s.Nodes = make([]Process, len(plan.Nodes))
		reserveFiles(FilesPerNode*len(s.Nodes) + 32)
	}
	if err := s.await(ctx); err != nil {
		return nil, explain(err)
	}
	return s, nil
}

func command(plan Plan, socket *os.File) (*exec.Cmd, error) {
	var input bytes.Buffer
	cmd := RoleSupervisor.Command(plan.Name)
	cmd.Stdin, cmd.ExtraFiles = &input, []*os.File{socket}
	isolate(cmd.SysProcAttr)
	return cmd, gob.NewEncoder(&input).Encode(plan)
}

// await waits for the plan to be built, and closes the supervisor if it is not.
func (s *Supervisor) await(ctx context.Context) error {
	stop := context.AfterFunc(ctx, func() { s.conn.Close() })
	err := s.collect()
	if !stop() {
		err = ctx.Err()
	}
	if err == nil {
		return nil
	}
	s.Close()
	if words := s.output.String(); words != "" {
		return errors.New(words)
	}
	return fmt.Errorf("the network's supervisor ended during set-up: %w", err)
}

// launch keeps a thread for as long as the supervisor lives, because the parent-death signal
// follows the thread that forked and not its process.
func (s *Supervisor) launch() error {
	started := make(chan error)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := s.cmd.Start()
		started <- err
		if err == nil {
			_ = s.cmd.Wait() // a kill is its ordinary end
			close(s.ended)
		}
	}()
	return <-started
}

func (s *Supervisor) collect() error {
	for {
		m, err := receive(s.conn)
		if err != nil || len(m.files) == 0 {
			return err
		}
		for _, fd := range m.files {
			// Only a non-blocking file can be closed under a reader.
			err = errors.Join(err, unix.SetNonblock(fd, true))
			s.pipes = append(s.pipes, os.NewFile(uintptr(fd), "node"))
		}
		if err != nil {
			return err
		}
		pipes := s.pipes[len(s.pipes)-FilesPerNode:]
		out := &output{pipe: pipes[1], drained: make(chan struct{})}
		s.Nodes[m.node] = Process{PID: m.pid, In: pipes[0], Out: out, Err: new(Tail)}
		go out.drain(s.Nodes[m.node].Err, pipes[2])
	}
}

// Close returns when every process under the supervisor is gone. A delegated one is only told to end.
func (s *Supervisor) Close() {
	if s.cmd != nil {
		_ = s.cmd.Process.Kill() // it may be dead already
		<-s.ended
	}
	s.conn.Close()
	for _, pipe := range s.pipes {
		pipe.Close()
	}
}

// output is a node's standard output, whose end waits for that of its standard error.
type output struct {
	pipe    *os.File
	drained chan struct{}
}

func (o *output) Read(p []byte) (int, error) {
	n, err := o.pipe.Read(p)
	if err != nil {
		select {
		case <-o.drained:
		case <-time.After(2 * time.Second):
		}
	}
	return n, err
}

// drain uses a small buffer, where io.Copy would hold 32 KiB for each silent node.
func (o *output) drain(tail *Tail, stderr *os.File) {
	defer close(o.drained)
	_, _ = io.CopyBuffer(tail, struct{ io.Reader }{stderr}, make([]byte, 512))
}
