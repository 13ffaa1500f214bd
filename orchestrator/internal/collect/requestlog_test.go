package collect

import (
	"testing"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Two users can ask for one object at one moment. Their chunks then end in turns.
func TestEqualRequestsKeepRowsOfTheirOwn(t *testing.T) {
	var rows []RequestRow
	c, r := NewConsumer(&node.Config{Role: topo.Consumer}), &traffic.Request{Object: 1, Size: 2, ChunkSize: 1}
	c.Log(func(row *RequestRow) { rows = append(rows, *row) })
	c.RequestStarted(r)
	c.RequestStarted(r)
	for index := range uint32(2) {
		c.InterestEnded(r, node.InterestResult{Index: index + 1, Outcome: wire.ProducerHit})
		c.InterestEnded(r, node.InterestResult{Index: index + 1, Outcome: wire.Aggregated})
	}
	c.RequestEnded(r, 5, node.Completed)
	c.RequestEnded(r, 5, node.Completed)
	if len(rows) != 2 || rows[0].By[wire.ProducerHit] != 2 || rows[1].By[wire.Aggregated] != 2 || len(c.open.rows) != 0 {
		t.Errorf("got %+v, and %d are still open", rows, len(c.open.rows))
	}
}
