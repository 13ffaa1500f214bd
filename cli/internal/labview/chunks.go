package labview

import (
	"fmt"
	"strconv"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
)

// mostChunks is how many chunks get a line each. Beyond it, neighbours that came alike share one.
const mostChunks = 32

// Fetched shows who served each chunk of an object.
func Fetched(c *console.Console, f *lab.Fetched) {
	rows := [][]string{{"chunk", "served by", "outcome", "hops", "latency ms", "retransmissions"}}
	for from, to := 0, 0; from < len(f.Chunks); from = to {
		first, latency, again := &f.Chunks[from], 0.0, 0
		alike := func(next *lab.Chunk) bool {
			return len(f.Chunks) > mostChunks && next.ServedBy == first.ServedBy && next.Outcome == first.Outcome && next.Hops == first.Hops
		}
		for ; to == from || to < len(f.Chunks) && alike(&f.Chunks[to]); to++ {
			latency, again = latency+f.Chunks[to].LatencyMS, again+f.Chunks[to].Retransmissions
		}
		span, took := strconv.Itoa(to), fmt.Sprintf("%.1f", latency/float64(to-from))
		if to-from > 1 {
			span, took = fmt.Sprintf("%d-%d", from+1, to), took+" (mean)"
		}
		rows = append(rows, []string{span, first.ServedBy, first.Outcome, strconv.Itoa(first.Hops), took, strconv.Itoa(again)})
	}
	c.Table(rows)
	c.Printf("%s: %s, %d bytes, %.1f ms\n", f.Name, console.Count(len(f.Chunks), "chunk"), f.Bytes, f.LatencyMS)
}

// Held lists a cache.
func Held(c *console.Console, held []lab.Held) {
	if len(held) == 0 {
		c.Say("It holds nothing")
		return
	}
	rows := [][]string{{"name", "object", "chunk", "bytes"}}
	for _, h := range held {
		object := "-"
		if h.Object != 0 {
			object = fmt.Sprint(h.Object)
		}
		rows = append(rows, []string{h.Name, object, fmt.Sprint(h.Chunk), fmt.Sprint(h.Bytes)})
	}
	c.Table(rows)
}
