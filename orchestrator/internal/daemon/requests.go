package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
)

// call is a request in hand.
type call struct {
	lab.Request
	files   []*os.File
	replies *json.Encoder
}

// more sends a reply that is not the last.
func (c *call) more(reply lab.Reply) error {
	reply.More = true
	return c.replies.Encode(reply)
}

// answer serves a connection to the control socket.
func (d *daemon) answer(conn *net.UnixConn) {
	defer conn.Close()
	request, files, err := lab.Receive(conn)
	for _, file := range files {
		defer file.Close()
	}
	if err != nil {
		return
	}
	c := &call{Request: request, files: files, replies: json.NewEncoder(conn)}
	if c.Op == lab.OpDown {
		_ = c.replies.Encode(lab.Reply{})
		d.end(errTakenDown)
		return
	}
	if !d.calls.TryRLock() {
		return
	}
	defer d.calls.RUnlock()
	ctx, cancel := context.WithCancel(d.life)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, conn)
		cancel()
	}()
	// A client that does not read must not keep the lab from ending.
	defer context.AfterFunc(d.life, func() { _ = conn.SetWriteDeadline(time.Now().Add(time.Second)) })()
	reply, err := d.obey(ctx, c)
	if why := context.Cause(d.life); err != nil && why != nil {
		err = why
	}
	if err != nil {
		reply = lab.Refusal(err)
	}
	_ = c.replies.Encode(reply) // a client that has left needs no answer
}

func (d *daemon) obey(ctx context.Context, c *call) (reply lab.Reply, err error) {
	select {
	case <-d.ready:
	default:
		if c.Op == lab.OpInfo {
			return lab.Reply{Info: &lab.Info{Name: d.Name, State: lab.Starting, Backend: d.Backend}}, nil
		}
		return reply, fmt.Errorf("lab %s is still starting", d.Name)
	}
	switch c.Op {
	case lab.OpInfo:
		reply.Info = d.info()
	case lab.OpStats:
		reply.Stats, err = d.stats(ctx)
	case lab.OpGet:
		reply.Fetched, err = d.get(ctx, &c.Request)
	case lab.OpCache:
		reply.Held, err = d.held(ctx, c.Node)
	case lab.OpStart:
		return d.start(ctx, c)
	case lab.OpPolicy:
		reply.Info, err = d.switchPolicy(ctx, c.Policy, c.Values)
	case lab.OpLink:
		reply.Link, err = d.link(c.Node, c.Peer, c.Change)
	case lab.OpSocket:
		reply.Path, err = d.socket(c.Node)
	case lab.OpExec:
		reply.Status, err = d.exec(ctx, c)
	case lab.OpCapture:
		reply.Missed, err = d.capture(ctx, c)
	case lab.OpView:
		reply.Path, err = d.view(c.Port)
	case lab.OpStopView:
		d.viewer.close()
	default:
		err = errors.New("the lab was started by a version that lacks this command")
	}
	return reply, err
}

// node finds a node by name.
func (d *daemon) node(name string) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.wiring.Node(name)
}
