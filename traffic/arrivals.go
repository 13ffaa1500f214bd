package traffic

import (
	"math"

	"github.com/cachenet/cachenet/traffic/internal/draw"
	"github.com/cachenet/cachenet/traffic/internal/due"
)

// arrive moves the stream's time on to the next request and gives that its consumer. It returns
// the user, where that matters.
func (st *Stream) arrive(r *Request) (user int64) {
	switch st.timing.arrivals {
	case poisson:
		st.now += st.gap * st.times.Exp()
	case constant:
		st.now = math.Round(st.gap * float64(st.made))
	case recorded:
		st.now = float64(st.record.Time - st.source.replay.Earliest)
	case uniform:
		next := st.waiting[0]
		st.now, r.Consumer, user = float64(next.At), next.Value, next.Order
		least, most := st.gapRange()
		next.At += max(1, int64(between(&st.times, least, most)+0.5))
		st.waiting.Replace(next)
	case sequential, closed:
	}
	if st.pins.clients > 0 {
		r.Consumer = st.pins.consumer(st.record.Client)
	} else if st.timing.arrivals != uniform {
		r.Consumer = int32(st.crowd.pick.Draw(&st.consumers))
		if m := st.source.mix; m != nil && m.byUser {
			user = st.crowd.anyUser(&st.consumers, int(r.Consumer))
		}
	}
	return user
}

func between(r *draw.Rand, least, most float64) float64 { return least + r.Float()*(most-least) }

// gapRange is the shortest and the longest time between two requests of a user.
func (st *Stream) gapRange() (least, most float64) {
	if gap := st.timing.gap; gap != nil {
		return float64(gap.Min), float64(gap.Max)
	}
	return 0, 2 * st.gap
}

// startUsers gives each user of uniform arrivals a first request.
func (st *Stream) startUsers() {
	least, most := st.gapRange()
	st.waiting = make(due.Heap[int32], 0, st.crowd.total())
	for consumer, first := range st.crowd.before[:len(st.crowd.before)-1] {
		for user := range st.crowd.users(consumer) {
			var at float64
			if start := st.timing.start; start != nil {
				at = between(&st.times, float64(start.Min), float64(start.Max))
			} else {
				// The run begins somewhere in a gap, and more likely in a long one. That makes the
				// rate steady from the first moment.
				at = st.times.Float() * math.Sqrt(between(&st.times, least*least, most*most))
			}
			st.waiting.Push(due.Item[int32]{At: int64(min(at, maxSpan)), Order: first + user, Value: int32(consumer)})
		}
	}
}
