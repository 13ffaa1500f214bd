package node_test

import (
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
)

// download is a long request whose Interests are answered a round trip at a time.
type download struct {
	*rig
	rtt      time.Duration
	answered int
}

// newDownload goes through slow start until the window is 8, with chunks 7 to 14 outstanding.
func newDownload(t *testing.T, by node.Congestion, rtt time.Duration) *download {
	t.Helper()
	d := &download{rig: newConsumer(t, node.Consumer{Congestion: by, Timeout: 10 * time.Second, Retries: 5}), rtt: rtt}
	d.request(7, 1000)
	equal(t, "slow start", []int{len(d.packets), d.round(0), d.round(0)}, []int{2, 4, 8})
	d.log = nil
	return d
}

// round answers all that is outstanding, the first so many with a mark. It returns how many Interests follow.
func (d *download) round(marks int) int {
	d.at(d.now + d.rtt)
	for i, asked := range d.packets[d.answered:] {
		if d.answered++; i < marks {
			d.answer(0, asked, flags(wire.Marked))
		} else {
			d.answer(0, asked)
		}
	}
	return len(d.packets) - d.answered
}

func (d *download) rounds(marks ...int) (windows []int) {
	for _, n := range marks {
		windows = append(windows, d.round(n))
	}
	return windows
}

func TestAIMDHalvesOnceForEachWindowAndGrowsByOne(t *testing.T) {
	// After the cut to 4, seven more Data add 4/4 and 3/5.
	equal(t, "after one mark", newDownload(t, node.AIMD, 10*ms).rounds(1, 0, 0), []int{5, 6, 7})
	equal(t, "with every Data marked", newDownload(t, node.AIMD, 10*ms).rounds(8, 4, 2, 0, 0), []int{4, 2, 2, 3, 4})
}

func TestCUBICLingersNearTheWindowOfItsLastCut(t *testing.T) {
	// The cut leaves 5.6. The curve 8 + 0.4 (t - 1.817)^3 is at 7.8, 8.0, 8.7, 12.2 and 20.9 in the next
	// five seconds. Each Data adds (curve - w) / w, which gives 6.9, 7.5, 8.2, 10.6 and 16.1.
	equal(t, "on a long path", newDownload(t, node.CUBIC, time.Second).rounds(8, 0, 0, 0, 0, 0), []int{5, 6, 7, 8, 10, 16})
	// Here the target is 5.6 plus 0.529 for each round trip, which gives 5.9, 6.4, 6.9, 7.4, 7.9 and 8.4.
	equal(t, "on a short path", newDownload(t, node.CUBIC, 10*ms).rounds(8, 0, 0, 0, 0, 0, 0), []int{5, 5, 6, 6, 7, 7, 8})
}

func TestRetransmissionsWaitForRoomInTheWindow(t *testing.T) {
	// All eight time out 200 ms after they left, and the window falls to 4.
	d := newDownload(t, node.AIMD, 10*ms)
	d.at(220*ms).expect("220ms Interest 7.7 to 0", "220ms Interest 7.8 to 0", "220ms Interest 7.9 to 0", "220ms Interest 7.10 to 0")
	equal(t, "report", d.reports[len(d.reports)-1], "7 retransmitted")
	// Late Data for a chunk that waits makes no room, and that chunk is not asked for again.
	d.at(230*ms).answer(0, d.packets[11])
	d.expect()
	d.answer(0, d.packets[6])
	d.answer(0, d.packets[7])
	d.expect("230ms Interest 7.11 to 0", "230ms Interest 7.13 to 0")
	// This fourth Data brings the window to 5.
	d.answer(0, d.packets[8])
	d.expect("230ms Interest 7.14 to 0", "230ms Interest 7.15 to 0")
}

func TestAnAdaptiveWindowGivesUpToo(t *testing.T) {
	// Without a measurement, the first time-out holds.
	r := newConsumer(t, node.Consumer{Congestion: node.AIMD, Timeout: time.Second, Retries: 1})
	r.request(7, 1)
	r.at(time.Minute).expect("0s Interest 7 to 0", "1s Interest 7 to 0")
	r.expectReports("7 started, due 0s", "7 retransmitted", "7.1 of 0s: failed", "7 given up at 3s")
}

func TestEachRequestStartsWithAWindowOfTwo(t *testing.T) {
	r := newConsumer(t, node.Consumer{Congestion: node.CUBIC, Timeout: time.Second})
	r.roundTrips(3, ms)
	r.log = nil
	r.request(7, 9)
	r.expect("3ms Interest 7 to 0", "3ms Interest 7.2 to 0")
}
