package collect

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/report/results"
)

// queuesKept is how many links have their queue's history in the results.
const queuesKept = 5

// goodput is in bits per second, or nil if no time has passed.
func goodput(bytes float64, over time.Duration) *float64 {
	if over <= 0 {
		return nil
	}
	return new(8 * bytes / over.Seconds())
}

// fairness is Jain's index over the consumers that have a goodput.
func fairness(nodes []results.Node) *float64 {
	var n, sum, squares float64
	for i := range nodes {
		if g := nodes[i].GoodputBPS; g != nil {
			n, sum, squares = n+1, sum+*g, squares+*g**g
		}
	}
	if squares == 0 {
		return nil
	}
	return new(min(1, sum*sum/(n*squares)))
}

// addLoad gives each link with a rate its utilization, and the busiest their queues' histories.
func (c Counted) addLoad(links []results.Link, all *Consumer) {
	type direction struct {
		from int
		sent *node.FaceCounters
	}
	busier := make([]direction, len(links))
	for id, counts := range c.Counts {
		for f := range counts.Faces {
			face, sent := &c.Configs[id].Faces[f], &counts.Faces[f]
			if d := &busier[face.Link]; (face.Rate > 0 || sent.Busy > 0) && (d.sent == nil || sent.Busy > d.sent.Busy) {
				*d = direction{id, sent}
			}
		}
	}
	var queued []int
	for i, d := range busier {
		if d.sent == nil || all.counted() <= 0 {
			continue
		}
		// Needless retransmissions can still be in a queue when the last request ends.
		links[i].Utilization = new(min(1, float64(d.sent.Busy)/float64(all.counted())))
		if len(d.sent.Queue.Waited) > 0 {
			queued = append(queued, i)
		}
	}
	slices.SortStableFunc(queued, func(a, b int) int { return cmp.Compare(busier[b].sent.Busy, busier[a].sent.Busy) })
	for _, i := range queued[:min(len(queued), queuesKept)] {
		history := &busier[i].sent.Queue
		packets := make([]float64, len(history.Waited))
		for bin, waited := range history.Waited {
			packets[bin] = math.Round(1000*waited/float64(history.Width)) / 1000
		}
		links[i].Queue = &results.Queue{From: c.Configs[busier[i].from].Name, WidthS: c.seconds(history.Width), Packets: packets}
	}
}

// counted is the time from when the first counted request was due until the last request ended.
func (c *Consumer) counted() time.Duration {
	if !c.Counting {
		return 0
	}
	return c.Ended - c.FirstCounted
}
