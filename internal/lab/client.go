package lab

import (
	"cmp"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// farewell is how long a cancelled request may take to be wound up.
const farewell = 3 * time.Second

// Find returns the folder of a lab, which may have ended.
func Find(name string) (Folder, error) {
	h, err := findHome()
	if err != nil {
		return "", err
	}
	if names := h.names(); !slices.Contains(names, name) {
		return "", badinput.Errorf("%s", badinput.Unknown("lab", name, names))
	}
	return h.folder(name), nil
}

// Names lists the user's labs without asking them anything.
func Names() []string {
	h, err := findHome()
	if err != nil {
		return nil
	}
	return h.names()
}

// Ask puts a request to a lab and returns its last reply. Each earlier one goes to more, whose
// error ends the request. If ctx ends first, so does the request, with the context's error.
func Ask(ctx context.Context, name string, request Request, more func(*Reply) error, files ...*os.File) (*Reply, error) {
	f, err := Find(name)
	if err != nil {
		return nil, err
	}
	conn, _, err := f.dial()
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	reply, err := exchange(ctx, conn, request, more, files)
	if errors.Is(err, errHungUp) {
		err = fmt.Errorf("lab %s has ended", name)
	}
	return reply, err
}

// dial connects to the daemon, and returns its process id, which is 0 if it cannot be seen from here.
func (f Folder) dial() (*net.UnixConn, int, error) {
	conn, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: f.Control(), Net: "unix"})
	if err != nil {
		if !f.alive() {
			return nil, 0, fmt.Errorf("lab %s is gone: %s", f.name(), f.lastWords())
		}
		return nil, 0, fmt.Errorf("lab %s is starting or ending: %w", f.name(), err)
	}
	pid, err := peer(conn)
	if err != nil {
		conn.Close()
		return nil, 0, fmt.Errorf("lab %s: %w", f.name(), err)
	}
	return conn, pid, nil
}

var errHungUp = errors.New("the daemon hung up")

// exchange sends the request as gob, which keeps arguments that are not UTF-8. Replies are JSON,
// which tells a ratio of 0 from none.
func exchange(ctx context.Context, conn *net.UnixConn, request Request, more func(*Reply) error, files []*os.File) (*Reply, error) {
	if sendFiles(conn, files) != nil || gob.NewEncoder(conn).Encode(request) != nil {
		return nil, errHungUp
	}
	defer context.AfterFunc(ctx, func() {
		_ = conn.CloseWrite()
		_ = conn.SetReadDeadline(time.Now().Add(farewell))
	})()
	for replies := json.NewDecoder(conn); ; {
		reply := new(Reply)
		if err := replies.Decode(reply); err != nil {
			return nil, cmp.Or(ctx.Err(), errHungUp)
		}
		if err := reply.err(); err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		if !reply.More {
			return reply, nil
		}
		if err := more(reply); err != nil {
			return nil, err
		}
	}
}
