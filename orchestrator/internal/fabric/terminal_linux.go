package fabric

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// resizeEvery is how often the window's size is copied: SIGWINCH goes to the terminal's own session.
const resizeEvery = 100 * time.Millisecond

// terminalRelay lends a user's terminal to a program in another session. A terminal controls only
// one session, so the program gets a pseudo-terminal, and bytes are copied between the two.
type terminalRelay struct {
	// program is the program's end.
	program *os.File

	master                *os.File
	user                  int
	saved                 *term.State
	stop                  chan struct{}
	inputDone, outputDone chan struct{}
}

// isTerminal says whether f is a terminal.
func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// lendTerminal puts the terminal in raw mode and starts to relay. hangUp is called if the terminal goes away.
func lendTerminal(in, out *os.File, hangUp func()) (*terminalRelay, error) {
	r := &terminalRelay{user: int(in.Fd()), stop: make(chan struct{}), inputDone: make(chan struct{}), outputDone: make(chan struct{})}
	master, program, err := openPTY()
	if err != nil {
		return nil, fmt.Errorf("open a pseudo-terminal: %w", err)
	}
	r.master, r.program = master, program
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
		defer close(r.inputDone)
		if r.relayKeys() != nil {
			hangUp()
		}
	}()
	go func() {
		defer close(r.outputDone)
		_, _ = io.Copy(out, master)
	}()
	return r, nil
}

// Close shows what the program wrote last, and gives the terminal back as it was.
func (r *terminalRelay) Close() {
	close(r.stop)
	_ = r.master.SetWriteDeadline(time.Now())
	<-r.inputDone
	r.program.Close()
	// A job in the background may hold the program's end open for ever.
	select {
	case <-r.outputDone:
	case <-time.After(5 * resizeEvery):
	}
	r.master.Close()
	_ = term.Restore(r.user, r.saved)
}

// relayKeys polls, because a blocked read could not be stopped and would steal the next key.
func (r *terminalRelay) relayKeys() error {
	keys := make([]byte, 4096)
	for {
		ready, _ := unix.Poll([]unix.PollFd{{Fd: int32(r.user), Events: unix.POLLIN}}, int(resizeEvery.Milliseconds()))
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

func (r *terminalRelay) resize() {
	if size, err := unix.IoctlGetWinsize(r.user, unix.TIOCGWINSZ); err == nil {
		_ = unix.IoctlSetWinsize(int(r.program.Fd()), unix.TIOCSWINSZ, size)
	}
}

// openPTY makes a pseudo-terminal. Its master supports deadlines.
func openPTY() (master, program *os.File, err error) {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, nil, err
	}
	master = os.NewFile(uintptr(fd), "/dev/ptmx")
	number, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
	if err == nil {
		err = unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0)
	}
	if err == nil {
		program, err = os.OpenFile("/dev/pts/"+strconv.Itoa(int(number)), os.O_RDWR|unix.O_NOCTTY, 0)
	}
	if err != nil {
		master.Close()
		return nil, nil, err
	}
	return master, program, nil
}
