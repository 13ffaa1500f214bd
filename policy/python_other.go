//go:build !unix

package policy

import (
	"context"
	"errors"
	"io"
	"time"
)

var errNoPython = errors.New("policies in Python need Linux or macOS; on Windows, run cachenet under WSL")

// pythonProcess is never made on this system.
type pythonProcess struct{}

func startPython(context.Context, *pythonProgram, io.Writer, bool, func(time.Duration)) (*pythonProcess, error) {
	return nil, errNoPython
}

func (*pythonProcess) boot([]byte) error        { return errNoPython }
func (*pythonProcess) send([]byte) error        { return errNoPython }
func (*pythonProcess) receive() ([]byte, error) { return nil, errNoPython }
func (*pythonProcess) showPlace()               {}
func (*pythonProcess) awaitExit()               {}
func (*pythonProcess) close()                   {}
