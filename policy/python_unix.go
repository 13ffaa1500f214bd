//go:build unix

package policy

// This file starts and ends an interpreter, and carries messages to and from it.
//
// Waking a process costs several times what a simple hook does. So messages lie in shared memory, in
// a mailbox for each direction, and each side watches its mailbox for a moment before it sleeps. A
// byte on a pipe wakes a side that sleeps. Without spinning, every message comes with such a byte.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// errNoPython says why this system cannot run Python policies, if it cannot.
var errNoPython error

// A side watches its mailbox for spinTime. Each time that this is in vain, as on a busy machine, it
// sleeps at once for twice as many messages, up to maxSpinPause.
const (
	spinTime     = 100 * time.Microsecond
	maxSpinPause = 1024
)

// exitTime is how long an interpreter may take to exit, before it is killed.
const exitTime = 10 * time.Second

// mailbox holds one message, or a part of a long one. Its layout is also in python/cachenet_process.py.
type mailbox struct {
	// turn flips between 0 and 1 with each message. If more is 1, the reader asks for the next part
	// with an empty message. asleep is the reader's.
	turn       atomic.Uint32
	size, more uint32
	asleep     atomic.Uint32
	bytes      [1<<16 - 16]byte
}

// pythonProcess is an interpreter, in a process group of its own that ends with it.
type pythonProcess struct {
	ctx context.Context
	cmd *exec.Cmd
	// The interpreter kills its group when lifeline closes, as it does if this process is killed.
	wakeThem, wakeUs, lifeline *os.File
	exited                     chan struct{}
	waiting                    func(silence time.Duration)

	memory   []byte
	out, in  *mailbox
	turn     uint32 // of the last message received
	received []byte

	spin                 bool
	spinPause, untilSpin int
}

func startPython(ctx context.Context, program *pythonProgram, output io.Writer, spin bool, waiting func(time.Duration)) (*pythonProcess, error) {
	p := &pythonProcess{ctx: ctx, spin: spin, waiting: waiting, exited: make(chan struct{})}
	theirs := make([]*os.File, 4)
	var errs [4]error
	theirs[0], p.wakeThem, errs[0] = os.Pipe()
	p.wakeUs, theirs[1], errs[1] = blockingPipe()
	theirs[2], p.lifeline, errs[2] = os.Pipe()
	theirs[3], errs[3] = p.shareMemory()
	defer closeAll(theirs...)

	p.cmd = exec.CommandContext(ctx, program.Interpreter, "-B", "-c", pythonBoot)
	p.cmd.Env, p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr, p.cmd.ExtraFiles = program.Env, program.Dir, output, output, theirs
	// In a session of its own it does not get the terminal's Ctrl-C, and so prints no traceback for it.
	p.cmd.SysProcAttr, p.cmd.Cancel, p.cmd.WaitDelay = &syscall.SysProcAttr{Setsid: true}, p.kill, time.Second
	err := errors.Join(errs[:]...)
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		closeAll(p.wakeThem, p.wakeUs)
		p.release()
		return nil, fmt.Errorf("starting Python: %w", err)
	}
	go func() {
		_ = p.cmd.Wait() // ended reports the exit status.
		_ = p.kill()     // Its children too.
		close(p.exited)
	}()
	return p, nil
}

// blockingPipe makes a pipe that Go's poller does not watch, which would wake a thread for every byte.
func blockingPipe() (r, w *os.File, err error) {
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	var fds [2]int
	if err := unix.Pipe(fds[:]); err != nil {
		return nil, nil, err
	}
	unix.CloseOnExec(fds[0])
	unix.CloseOnExec(fds[1])
	return os.NewFile(uintptr(fds[0]), "pipe"), os.NewFile(uintptr(fds[1]), "pipe"), nil
}

// shareMemory maps the mailboxes, and returns the nameless file that they lie in.
func (p *pythonProcess) shareMemory() (*os.File, error) {
	file, err := os.CreateTemp("", "cachenet-python-")
	if err != nil {
		return nil, err
	}
	const size = int(unsafe.Sizeof(mailbox{}))
	if err := os.Remove(file.Name()); err != nil {
		return file, err
	}
	// Writing takes the room now. On a full disk, the first store to a sparse file would crash.
	if _, err := file.Write(make([]byte, 2*size)); err != nil {
		return file, err
	}
	if p.memory, err = unix.Mmap(int(file.Fd()), 0, 2*size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED); err == nil {
		p.out, p.in = (*mailbox)(unsafe.Pointer(&p.memory[0])), (*mailbox)(unsafe.Pointer(&p.memory[size]))
	}
	return file, err
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		file.Close()
	}
}

func (p *pythonProcess) kill() error { return unix.Kill(-p.cmd.Process.Pid, unix.SIGKILL) }

// showPlace has the interpreter print the lines that it is running.
func (p *pythonProcess) showPlace() { _ = p.cmd.Process.Signal(unix.SIGUSR1) }

// boot gives the interpreter its pythonStart, by the pipe that later wakes it.
func (p *pythonProcess) boot(b []byte) error {
	if _, err := p.wakeThem.Write(b); err != nil {
		return p.ended()
	}
	return nil
}

func (p *pythonProcess) send(message []byte) error {
	for {
		n := copy(p.out.bytes[:], message)
		message = message[n:]
		p.out.size, p.out.more = uint32(n), uint32(min(len(message), 1))
		if p.out.turn.Store(p.turn); !p.spin || p.out.asleep.Load() != 0 {
			_, _ = p.wakeThem.Write([]byte{0}) // If it has exited, its last message may still say why.
		}
		if len(message) == 0 {
			return nil
		}
		if err := p.await(); err != nil {
			return err
		}
	}
}

// receive returns the next message, which is valid until the one after it.
func (p *pythonProcess) receive() ([]byte, error) {
	for p.received = p.received[:0]; ; {
		if err := p.await(); err != nil {
			return nil, err
		}
		if p.received = append(p.received, p.in.bytes[:p.in.size]...); p.in.more == 0 {
			return p.received, nil
		}
		if err := p.send(nil); err != nil {
			return nil, err
		}
	}
}

// await waits until the interpreter has filled its mailbox.
func (p *pythonProcess) await() (err error) {
	switch began := time.Now(); {
	case !p.spin:
		err = p.sleep(began)
	case !p.watch(began):
		p.in.asleep.Store(1)
		for err == nil && p.in.turn.Load() == p.turn {
			err = p.sleep(began)
		}
		p.in.asleep.Store(0)
	}
	p.turn ^= 1
	return err
}

// watch spins, and reports whether a message came meanwhile.
func (p *pythonProcess) watch(began time.Time) bool {
	if p.untilSpin > 0 {
		p.untilSpin--
		return false
	}
	for time.Since(began) < spinTime {
		if p.in.turn.Load() != p.turn {
			p.spinPause /= 2
			return true
		}
	}
	p.spinPause = min(2*p.spinPause+1, maxSpinPause)
	p.untilSpin = p.spinPause
	return false
}

// sleep waits for a byte on the pipe.
func (p *pythonProcess) sleep(began time.Time) error {
	const lookEvery = 250 // milliseconds
	var bytes [256]byte
	for poll := []unix.PollFd{{Fd: int32(p.wakeUs.Fd()), Events: unix.POLLIN}}; ; {
		if ready, _ := unix.Poll(poll, lookEvery); ready > 0 { // A signal may interrupt it.
			if n, _ := p.wakeUs.Read(bytes[:]); n == 0 {
				return p.ended()
			}
			return nil
		}
		select {
		case <-p.exited: // A child that has left its group may still hold the pipe.
			return p.ended()
		default:
			p.waiting(time.Since(began))
		}
	}
}

// ended says why the interpreter answers no more.
func (p *pythonProcess) ended() error {
	p.awaitExit()
	return cmp.Or(p.ctx.Err(), fmt.Errorf("the Python interpreter ended unexpectedly (%s)", p.cmd.ProcessState))
}

func (p *pythonProcess) awaitExit() {
	select {
	case <-p.exited:
	case <-time.After(exitTime):
		_ = p.kill() // It may just have exited.
		<-p.exited
	}
}

// close returns once the interpreter has gone and all that it printed has been passed on.
func (p *pythonProcess) close() {
	closeAll(p.wakeThem, p.wakeUs) // It now flushes what it has printed, and exits.
	p.awaitExit()
	p.release()
}

func (p *pythonProcess) release() {
	p.lifeline.Close()
	_ = unix.Munmap(p.memory) // It fails only if nothing was mapped.
}
