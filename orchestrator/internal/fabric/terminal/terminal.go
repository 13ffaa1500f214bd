//go:build linux

// Package terminal lends a user's terminal to a program in another session. A terminal controls one
// session only, so the program gets a pseudo-terminal, and bytes are relayed between the two.
package terminal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// tick is how often the window's size is copied: SIGWINCH goes to the terminal's own session.
const tick = 100 * time.Millisecond

// Relay joins a user's terminal to a pseudo-terminal.
type Relay struct {
	// Program is the program's end.
	Program *os.File

	master      *os.File
	user        int
	saved       *term.State
	stop        chan struct{}
	typed, told chan struct{}
}

// Is says whether f is a terminal.
func Is(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Lend puts the terminal in raw mode and starts to relay. hangUp is called if the terminal goes away.
func Lend(in, out *os.File, hangUp func()) (*Relay, error) {
	r := &Relay{user: int(in.Fd()), stop: make(chan struct{}), typed: make(chan struct{}), told: make(chan struct{})}
	master, program, err := Open()
	if err != nil {
		return nil, fmt.Errorf("open a pseudo-terminal: %w", err)
	}
	r.master, r.Program = master, program
	if modes, err := unix.IoctlGetTermios(r.user, unix.TCGETS); err == nil {
		_ = unix.IoctlSetTermios(int(program.Fd()), unix.TCSETS, modes)
	}
	r.resize()
	if r.saved, err = term.MakeRaw(r.user); err != nil {
		master.Close()
		program.Close()
		return nil, fmt.Errorf("put the terminal in raw mode: %w", err)
	}
	go func() {
		defer close(r.typed)
		if r.relayKeys() != nil {
			hangUp()
		}
	}()
	go func() {
		defer close(r.told)
		_, _ = io.Copy(out, master)
	}()
	return r, nil
}

// Close shows what the program wrote last, and gives the terminal back as it was.
func (r *Relay) Close() {
	close(r.stop)
	_ = r.master.SetWriteDeadline(time.Now())
	<-r.typed
	r.Program.Close()
	// A job in the background may hold the program's end open for ever.
	select {
	case <-r.told:
	case <-time.After(5 * tick):
	}
	r.master.Close()
	_ = term.Restore(r.user, r.saved)
}

// relayKeys polls, because a blocked read could not be stopped and would steal the next key.
func (r *Relay) relayKeys() error {
	keys := make([]byte, 4096)
	for {
		ready, _ := unix.Poll([]unix.PollFd{{Fd: int32(r.user), Events: unix.POLLIN}}, int(tick.Milliseconds()))
		select {
		case <-r.stop:
			return nil
		default:
		}
		r.resize()
		if ready <= 0 {
			continue
		}
		n, err := unix.Read(r.user, keys)
		switch {
		case n > 0:
			_, _ = r.master.Write(keys[:n]) // fails only once Close has begun
		case err == nil:
			return io.EOF
		case !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR):
			return err
		}
	}
}

func (r *Relay) resize() {
	if size, err := unix.IoctlGetWinsize(r.user, unix.TIOCGWINSZ); err == nil {
		_ = unix.IoctlSetWinsize(int(r.Program.Fd()), unix.TIOCSWINSZ, size)
	}
}
