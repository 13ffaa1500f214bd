package emu

import (
	"math"
	"time"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/control"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/traffic"
)

// A node's ring holds what the whole network sends in ringTime, within these bounds. All rings
// together take at most allRings, unless that leaves less than minRing each.
const (
	ringTime = 50 * time.Millisecond
	minRing  = 256 << 10
	maxRing  = 16 << 20
	allRings = 256 << 20
)

// Nodes warm their memory if a burst has warmFrames. Of the heap, that is at most maxWarm: Go
// collects a smaller one no sooner.
const (
	warmFrames = 20
	maxWarm    = 4 << 20
)

// socketFor sizes the nodes' rings for the heaviest of the runs.
func socketFor(runs []*plan.Run) control.Open {
	var payload int64
	var frames float64
	for _, run := range runs {
		info := run.Source.Info()
		payload = max(payload, min(info.LargestChunk, wire.MaxPayload))
		frames = max(frames, burst(&info))
	}
	socket := socketOf(len(runs[0].Network.Nodes), int(payload), frames)
	if frames >= warmFrames {
		socket.Warm = min(socket.Slots*socket.FrameSize, maxWarm)
	}
	return socket
}

func socketOf(nodes, payload int, frames float64) control.Open {
	size := payload + wire.Overhead
	bytes := max(min(frames*float64(size), maxRing, float64(allRings/nodes)), minRing)
	return control.Open{Slots: int32(int(bytes) / size), FrameSize: int32(size)}
}

// burst is the most frames that a node should meet in ringTime. An Interest and its Data are two.
func burst(info *traffic.Info) float64 {
	all := 2 * float64(info.Interests)
	switch {
	case info.Stop != 0:
		return math.Inf(1)
	case info.Closed || info.Span <= ringTime:
		return all
	}
	// A wide window may ask for a whole object at once.
	return all*float64(ringTime)/float64(info.Span) + all/float64(max(info.Requests, 1))
}
