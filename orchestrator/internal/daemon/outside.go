package daemon

import (
	"context"
	"errors"
	"net"
	"os/exec"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
)

// transportVariable is where ndn-cxx, ndnd and python-ndn look for their forwarder.
const transportVariable = "NDN_CLIENT_TRANSPORT="

// Inject gives a node a link packet from a face.
func (d *daemon) Inject(face Face, frame []byte) { d.network.Inject(face.Node, face.ID, frame) }

// socket returns the path of a node's socket, which is made when it is first asked for.
func (d *daemon) socket(name string) (string, error) {
	node, err := d.node(name)
	if err != nil {
		return "", err
	}
	path := d.Folder.Socket(node, d.graph.Nodes[node].Name)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.sockets[node] == nil {
		d.sockets[node], err = lab.Listen(path, func(conn *net.UnixConn) { d.relay.Serve(node, conn) })
	}
	return path, err
}

// exec runs a program on the client's own standard files, with the node as its forwarder.
func (d *daemon) exec(ctx context.Context, c *call) (status int, err error) {
	if len(c.files) != 3 {
		return 0, errors.New("the standard files did not reach the lab; it may have too many open")
	}
	node, err := d.node(c.Node)
	if err != nil {
		return 0, err
	}
	socket, err := d.socket(c.Node)
	if err != nil {
		return 0, err
	}
	env := slices.DeleteFunc(c.Env, func(variable string) bool { return strings.HasPrefix(variable, transportVariable) })
	status, err = d.network.Exec(ctx, node, fabric.Command{
		Args: c.Args, Env: append(env, transportVariable+"unix://"+socket), Dir: c.Dir,
		Stdin: c.files[0], Stdout: c.files[1], Stderr: c.files[2],
	})
	if errors.Is(err, exec.ErrNotFound) {
		return 0, badinput.Errorf("there is no program %q to run; give its path, or add its folder to PATH", c.Args[0])
	}
	if err == nil {
		err = d.life.Err() // A program that was killed with the lab has no status of its own.
	}
	return status, err
}
