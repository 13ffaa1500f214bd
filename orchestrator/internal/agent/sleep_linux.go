package agent

import (
	"fmt"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/flat"
)

const (
	// A busy node wakes once a period, and serves together all that has come due: the period is
	// an eighth of its shortest link's delay, up to maxPeriod. It may save up spareWakes, so a node
	// with little to do keeps exact time.
	maxPeriod  = time.Millisecond
	spareWakes = 4
	// maxBlind bounds a sleep that frames do not interrupt, lest the ring fill.
	maxBlind = 8 * time.Millisecond
	// A node that has no time to sleep still listens to its owner this often.
	listenEvery = time.Millisecond
	// A node whose sleeps average under briskNap hides them from Go's scheduler, which would
	// otherwise spend more on each than the node does. Such a sleep lasts at most maxHiddenNap.
	briskNap     = 10 * time.Millisecond
	maxHiddenNap = 50 * time.Millisecond
)

// sleeper waits with ppoll, which wakes far closer to its time than Go's timers do.
type sleeper struct {
	period time.Duration
	// blind is how long a frame that is sent now must at least be held.
	blind time.Duration
	// allowed is the earliest next wake, and listened when the control channel was last polled.
	allowed, listened time.Duration
	// nap is the running mean of the sleeps.
	nap time.Duration
	// The arguments of ppoll live here, on the heap, where they cannot move.
	poll    [2]unix.PollFd
	timeout unix.Timespec
}

func (s *sleeper) init() {
	s.nap = maxHiddenNap
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 1, 0, 0, 0) // if refused, the lateness is measured all the same
}

// restart forgets the times of a clock that has been replaced.
func (s *sleeper) restart() { s.allowed, s.listened = -flat.Never/2, -flat.Never/2 }

// suit fits the sleeps to the shortest delay of the node's links.
func (s *sleeper) suit(delay time.Duration) {
	s.period, s.blind = min(delay/8, maxPeriod), min(max(delay/2, delay-maxDebt), maxBlind)
}

// sleep waits until next, or for a frame that may be due before then, or for the owner. It
// reports whether the owner has spoken. A socket of -1 is not watched.
func (s *sleeper) sleep(socket int, now, next time.Duration) (spoken bool, err error) {
	behind := next < now-s.period
	if behind && now-s.listened < listenEvery {
		return false, nil
	}
	s.listened = now
	wait := flat.Never
	switch {
	case behind:
		wait = 0
	case next != flat.Never:
		wait = max(next, s.allowed, now) - now
	}
	if wait <= s.blind {
		socket = -1
	}
	call, hidden := unix.Syscall6, s.nap < briskNap
	if hidden {
		call, wait = unix.RawSyscall6, min(wait, maxHiddenNap)
	}
	s.poll = [2]unix.PollFd{{Fd: int32(unix.Stdin), Events: unix.POLLIN}, {Fd: int32(socket), Events: unix.POLLIN}}
	s.timeout = unix.NsecToTimespec(int64(wait))
	began := time.Now()
	_, _, errno := call(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&s.poll)), uintptr(len(s.poll)), uintptr(unsafe.Pointer(&s.timeout)), 0, 0, 0)
	if errno != 0 && errno != unix.EINTR {
		return false, fmt.Errorf("waiting for frames: %w", errno)
	}
	if wait > 0 {
		slept := time.Since(began)
		s.nap += (min(slept, 4*maxHiddenNap) - s.nap) / 8
		woke := now + slept
		s.allowed = min(max(s.allowed, woke-spareWakes*s.period), woke) + s.period
	}
	return s.poll[0].Revents != 0, nil
}
