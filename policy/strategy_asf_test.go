package policy_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/policy"
)

// asfRouter drives one instance of ASF.
type asfRouter struct {
	policy.Strategy
	now    time.Duration
	object uint64
}

// newASF returns an ASF whose first probe is over, so that the next is a minute away. It has
// measured the given round trips, in milliseconds, on faces 0, 1 and so on.
func newASF(t *testing.T, seed uint64, roundTrips ...time.Duration) *asfRouter {
	r := &asfRouter{Strategy: newStrategy(t, "asf", seed)}
	for _, r.now = range []time.Duration{0, 5 * time.Second} {
		r.Forward(&policy.Forwarding{Now: r.now, NextHops: []policy.NextHop{{Face: 98}, {Face: 99}}})
	}
	for face, ms := range roundTrips {
		r.fetch(face, ms)
	}
	return r
}

// send offers only one face for a new name.
func (r *asfRouter) send(face int) {
	r.object++
	r.Forward(&policy.Forwarding{Now: r.now, Chunk: chunk(r.object, 1), NextHops: []policy.NextHop{{Face: face}}})
}

func (r *asfRouter) answer(face int, ms time.Duration) {
	r.now += ms * time.Millisecond
	r.Answered(r.now, face, chunk(r.object, 1))
}

func (r *asfRouter) fetch(face int, ms time.Duration) {
	r.send(face)
	r.answer(face, ms)
}

// lose sends Interests on a face that get no Data, and waits out each one's timer.
func (r *asfRouter) lose(face, n int) {
	for range n {
		r.send(face)
		r.now += 5 * time.Second
	}
}

// choose offers a new name on faces 0 to n-1.
func (r *asfRouter) choose(n int) []int {
	r.object++
	return chosen(r, r.now, r.object, make([]policy.NextHop, n)...)
}

func TestASFRanksItsFaces(t *testing.T) {
	for name, c := range map[string]struct {
		roundTrips []time.Duration
		then       func(r *asfRouter)
		want       int
	}{
		"by round trip":              {[]time.Duration{30, 20}, func(*asfRouter) {}, 1},
		"equals by cost":             {[]time.Duration{20, 20}, func(*asfRouter) {}, 0},
		"measured before unmeasured": {nil, func(r *asfRouter) { r.fetch(1, 900) }, 1},
		// A sample moves the mean by an eighth: from 20 ms to 29 or 31.
		"a slow sample":   {[]time.Duration{20, 30}, func(r *asfRouter) { r.fetch(0, 92) }, 0},
		"a slower sample": {[]time.Duration{20, 30}, func(r *asfRouter) { r.fetch(0, 108) }, 1},
		// One loss adds an eighth of a second, and the next Data takes an eighth of that away.
		"a loss against 124 ms":       {[]time.Duration{20, 144}, func(r *asfRouter) { r.lose(0, 1) }, 1},
		"a loss against 126 ms":       {[]time.Duration{20, 146}, func(r *asfRouter) { r.lose(0, 1) }, 0},
		"an old loss against 109 ms":  {[]time.Duration{20, 129}, func(r *asfRouter) { r.lose(0, 1); r.fetch(0, 20) }, 1},
		"an old loss against 110 ms":  {[]time.Duration{20, 130}, func(r *asfRouter) { r.lose(0, 1); r.fetch(0, 20) }, 0},
		"two time-outs":               {[]time.Duration{20}, func(r *asfRouter) { r.lose(0, 2) }, 0},
		"three time-outs":             {[]time.Duration{20}, func(r *asfRouter) { r.lose(0, 3) }, 1},
		"a Nack":                      {[]time.Duration{20}, func(r *asfRouter) { r.Nacked(r.now, 0, chunk(1, 1)) }, 1},
		"Data after a Nack":           {[]time.Duration{20}, func(r *asfRouter) { r.Nacked(r.now, 0, chunk(1, 1)); r.answer(0, 1) }, 0},
		"Data of a name not timed":    {[]time.Duration{20}, func(r *asfRouter) { r.send(1); r.fetch(1, 1) }, 0},
		"Data of a name asked twice":  {[]time.Duration{20}, func(r *asfRouter) { r.send(1); r.object--; r.fetch(1, 1) }, 0},
		"a timer of at least 200 ms":  {[]time.Duration{20, 30}, func(r *asfRouter) { r.send(0); r.now += 200 * time.Millisecond }, 0},
		"that timer run out":          {[]time.Duration{20, 30}, func(r *asfRouter) { r.send(0); r.now += 201 * time.Millisecond }, 1},
		"a timer of 100 + 4 * 50 ms":  {[]time.Duration{100, 110}, func(r *asfRouter) { r.send(0); r.now += 300 * time.Millisecond }, 0},
		"that timer of 300 ms, ended": {[]time.Duration{100, 110}, func(r *asfRouter) { r.send(0); r.now += 301 * time.Millisecond }, 1},
	} {
		r := newASF(t, 1, c.roundTrips...)
		if c.then(r); !slices.Equal(r.choose(2), []int{c.want}) {
			t.Errorf("%s: face %d is not the only one chosen", name, c.want)
		}
	}
}

func TestASFForgetsAFaceAfterFiveMinutes(t *testing.T) {
	for idle, want := range map[time.Duration]int{5*time.Minute - time.Second: 1, 5 * time.Minute: 0} {
		r := newASF(t, 1, 30, 20)
		r.now += idle
		// A retransmission takes the best unused face, and sends no probe.
		got := chosen(r, r.now, 9, policy.NextHop{}, policy.NextHop{}, policy.NextHop{Sends: 1, Pending: true})
		if !slices.Equal(got, []int{want}) {
			t.Errorf("after %v it sends on %v, want %d", idle, got, want)
		}
	}
}

func TestASFProbesWithinFiveSecondsAndThenEachMinute(t *testing.T) {
	r := &asfRouter{Strategy: newStrategy(t, "asf", 1)}
	var probes []time.Duration
	var probed [][]int
	for second := range time.Duration(70) {
		r.now = second * time.Second
		faces := r.choose(3)
		for _, face := range faces {
			r.answer(face, 10)
		}
		if len(faces) > 1 {
			probes, probed = append(probes, second), append(probed, faces)
		}
	}
	// Each probe takes the cheapest face that has not been measured.
	if len(probes) != 2 || probes[0] > 5 || probes[1] != probes[0]+60 || !slices.Equal(slices.Concat(probed...), []int{0, 1, 0, 2}) {
		t.Errorf("probes at seconds %d on %v", probes, probed)
	}
}

func TestASFProbesBetterFacesMoreOften(t *testing.T) {
	var counts [4]float64
	for seed := range uint64(600) {
		r := newASF(t, seed, 10, 20, 30, 40)
		r.now += time.Minute
		for _, face := range r.choose(4) {
			counts[face]++
		}
	}
	// The best face gets every Interest, and the others share the probes as 3 to 2 to 1.
	for face, want := range []float64{600, 300, 200, 100} {
		testenv.Near(t, "Interests of a face", counts[face], want, 49) // at least four standard deviations
	}
}
