//go:build linux

package child

import "io"

// Process is the owner's side of a node.
type Process struct {
	PID int
	In  io.Writer
	// Out reports its end only when Err is complete.
	Out io.Reader
	Err *Tail
}
