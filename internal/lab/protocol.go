// Package lab finds, starts and talks to labs. A lab is a network that is kept by a daemon, which
// listens on Unix sockets in a folder that only its owner may enter.
package lab

import (
	"errors"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Spec is what a daemon is to build.
type Spec struct {
	Name, Backend string
	// Scenario is YAML that gives its files by their full paths.
	Scenario string
	// Python is an encoded policy.Python, or empty.
	Python []byte
}

// Op is what a request asks for.
type Op string

// The requests, each with the fields of Request that it reads and that of Reply which answers it.
const (
	OpInfo     Op = "info"      // Info
	OpDown     Op = "down"      // nothing
	OpStats    Op = "stats"     // Stats
	OpGet      Op = "get"       // Node, Object, Fresh, Window; Fetched
	OpCache    Op = "cache"     // Node; Held
	OpStart    Op = "start"     // Wait; Info, and with Wait many that hold Done, and Stats
	OpPolicy   Op = "policy"    // Policy, Values; Info
	OpLink     Op = "link"      // Node, Peer, Change; Link
	OpSocket   Op = "socket"    // Node; Path
	OpExec     Op = "exec"      // Node, Args, Env, Dir and three files; Status
	OpCapture  Op = "capture"   // Node, Peer; an empty one, and many that hold Frames and Missed
	OpView     Op = "view"      // Port; Path, which is the address
	OpStopView Op = "stop view" // nothing
)

// Request is all that a client says on a connection. Closing its side cancels it.
type Request struct {
	Op           Op
	Node, Peer   string
	Object       string
	Fresh, Wait  bool
	Window, Port int
	Policy       string
	Values       map[string]string
	Change       LinkChange
	Args, Env    []string
	Dir          string
}

// LinkChange is what to change of a link, as a scenario writes it. What is empty stays.
type LinkChange struct{ State, Delay, Rate, Loss string }

// Reply is one answer to a request. All but the last have More set.
type Reply struct {
	More     bool     `json:"more,omitempty"`
	Error    string   `json:"error,omitempty"`
	BadInput bool     `json:"bad_input,omitempty"`
	Info     *Info    `json:"info,omitempty"`
	Stats    *Stats   `json:"stats,omitempty"`
	Fetched  *Fetched `json:"fetched,omitempty"`
	Held     []Held   `json:"held,omitempty"`
	Link     *Link    `json:"link,omitempty"`
	Path     string   `json:"path,omitempty"`
	Status   int      `json:"status,omitempty"`
	Done     float64  `json:"done,omitempty"`
	Frames   []Frame  `json:"frames,omitempty"`
	// Missed counts the frames so far that the client was too slow for.
	Missed int64 `json:"missed,omitempty"`
}

// Frame is an Ethernet frame that has crossed a link.
type Frame struct {
	At    time.Time `json:"at"`
	Bytes []byte    `json:"bytes"`
}

// Refusal is the reply that carries an error.
func Refusal(err error) Reply { return Reply{Error: err.Error(), BadInput: badinput.Is(err)} }

func (r *Reply) err() error {
	switch {
	case r.BadInput:
		return badinput.Errorf("%s", r.Error)
	case r.Error != "":
		return errors.New(r.Error)
	}
	return nil
}
