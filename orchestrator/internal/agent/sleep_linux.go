package agent

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/flat"
)

const (
	// A busy node wakes once a period, and serves together all that has come due. It may save up
	// spareWakes, so a node with little to do keeps exact time.
	spareWakes = 4
	// maxBlind bounds a sleep that frames do not interrupt, lest the ring fill.
	maxBlind = 8 * time.Millisecond
	// A node that has no time to sleep still listens to its owner this often, in real time.
	listenEvery = time.Millisecond
)

// sleeper waits with ppoll, which wakes far closer to its time than Go's timers do. Its times
// are the network's.
type sleeper struct {
	dilation float64
	period   time.Duration
	// blind is how long a frame that is sent now must at least be held.
	blind time.Duration
	// allowed is the earliest next wake, and listened when the control channel was last polled.
	allowed, listened time.Duration
	wakes             int64
}

func (s *sleeper) init() {
	_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 1, 0, 0, 0) // if refused, the lateness is measured all the same
}

// restart forgets the times of a clock that has been replaced.
func (s *sleeper) restart(dilation float64) {
	s.dilation, s.wakes = dilation, 0
	s.allowed, s.listened = -flat.Never/2, -flat.Never/2
}

// suit fits the sleeps to the shortest delay of the node's links.
func (s *sleeper) suit(delay, period time.Duration) {
	s.period, s.blind = period, min(delay*3/4, maxBlind)
}

// sleep waits until next, or for a frame that may be due before then, or for the owner. It
// reports whether the owner has spoken. A socket of -1 is not watched.
func (s *sleeper) sleep(socket int, now, next time.Duration) (spoken bool, err error) {
	behind := next < now-s.period
	if behind && now-s.listened < Dilated(listenEvery, s.dilation) {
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
	if wait <= s.blind || s.allowed > now && wait <= s.blind+s.period {
		socket = -1
	}
	poll := [...]unix.PollFd{{Fd: int32(unix.Stdin), Events: unix.POLLIN}, {Fd: int32(socket), Events: unix.POLLIN}}
	timeout, began := unix.NsecToTimespec(int64(Real(wait, s.dilation))), time.Now()
	if _, err := unix.Ppoll(poll[:], &timeout, nil); err != nil && !errors.Is(err, unix.EINTR) {
		return false, fmt.Errorf("waiting for frames: %w", err)
	}
	if wait > 0 {
		s.wakes++
		woke := now + Dilated(time.Since(began), s.dilation)
		s.allowed = min(max(s.allowed, woke-spareWakes*s.period), woke) + s.period
	}
	return poll[0].Revents != 0, nil
}
