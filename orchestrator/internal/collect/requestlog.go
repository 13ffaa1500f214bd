package collect

// The log of measure.requests: a consumer sums up each request as it ends, and a RequestLog writes the rows.

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/traffic"
)

// RequestRow is what became of one request. It has a fixed size, so that a node can send it as it is.
type RequestRow struct {
	traffic.Request
	Group
	End                              time.Duration
	Bytes, HitBytes, Retransmissions int64
	Outcome                          node.RequestOutcome
}

// openRequests holds a consumer's requests in progress. The node names a request only by its fields, so those
// that are equal share a list, and each gets one answer for each of its chunks.
type openRequests struct {
	rows  map[traffic.Request][]*openRequest
	ended func(*RequestRow)
}

type openRequest struct {
	RequestRow
	// answered has a bit for each chunk whose interest has ended.
	answered []uint64
}

// Log has the consumer call ended with the row of each request that ends.
func (c *Consumer) Log(ended func(*RequestRow)) {
	c.open = &openRequests{rows: map[traffic.Request][]*openRequest{}, ended: ended}
}

func (o *openRequests) start(r *traffic.Request) {
	o.rows[*r] = append(o.rows[*r], &openRequest{RequestRow: RequestRow{Request: *r}})
}

func (o *openRequests) retransmit(r *traffic.Request) {
	rows := o.rows[*r]
	rows[len(rows)-1].Retransmissions++
}

func (o *openRequests) answer(r *traffic.Request, in node.InterestResult, bytes, hitBytes int64) {
	for _, row := range o.rows[*r] {
		if word, bit := grown(&row.answered, int(in.Index/64)), uint64(1)<<(in.Index%64); *word&bit == 0 {
			*word |= bit
			row.Add(in.Outcome, in.Hops)
			row.Bytes, row.HitBytes = row.Bytes+bytes, row.HitBytes+hitBytes
			return
		}
	}
}

func (o *openRequests) end(r *traffic.Request, at time.Duration, outcome node.RequestOutcome) {
	rows := o.rows[*r]
	// Of equal requests, one that failed takes the first row with a failure, and any other the first without.
	i := max(0, slices.IndexFunc(rows, func(row *openRequest) bool { return (row.By[wire.Failed] > 0) == (outcome == node.GivenUp) }))
	row := rows[i]
	if o.rows[*r] = slices.Delete(rows, i, i+1); len(rows) == 1 {
		delete(o.rows, *r)
	}
	row.End, row.Outcome = at, outcome
	o.ended(&row.RequestRow)
}

// RequestLog writes the rows of a run as CSV. It is safe for concurrent use.
type RequestLog struct {
	speedup        float64
	nodes, classes []string

	mu   sync.Mutex
	out  io.Writer
	line []byte
}

const requestHeader = "time_s,consumer,class,object,counted,outcome,latency_ms,interests,cache_hits,aggregated,producer_hits,failed," +
	"retransmissions,mean_hops,bytes,hit_bytes\n"

// NewRequestLog writes the header to run.RequestLog. It returns nil if the run has none. The writer must keep its
// first error, as a bufio.Writer does, since no call here reports one.
func NewRequestLog(run *plan.Run) *RequestLog {
	if run.RequestLog == nil {
		return nil
	}
	l := &RequestLog{speedup: run.Speedup, out: run.RequestLog}
	for _, n := range run.Network.Nodes {
		l.nodes = append(l.nodes, csvCell(n.Name))
	}
	for _, name := range run.Source.Info().Classes {
		l.classes = append(l.classes, csvCell(name))
	}
	_, _ = io.WriteString(l.out, requestHeader)
	return l
}

// Write adds the row of a request that the node with an id made.
func (l *RequestLog) Write(id int, r *RequestRow) {
	l.mu.Lock()
	defer l.mu.Unlock()
	b := l.line[:0]
	text := func(cells ...string) {
		for _, cell := range cells {
			b = append(append(b, cell...), ',')
		}
	}
	counts := func(values ...int64) {
		for _, n := range values {
			b = append(strconv.AppendInt(b, n, 10), ',')
		}
	}
	ratio := func(part, whole float64, defined bool) {
		if defined {
			b = strconv.AppendFloat(b, part/whole, 'f', -1, 64)
		}
		b = append(b, ',')
	}
	var class string
	if int(r.Class) < len(l.classes) {
		class = l.classes[r.Class]
	}
	ratio(float64(r.At)*l.speedup, 1e9, true)
	text(l.nodes[id], class, strconv.FormatUint(r.Object, 10), strconv.FormatBool(r.Counted),
		[...]string{node.Completed: "completed", node.GivenUp: "failed", node.CutOff: "cut_off"}[r.Outcome])
	ratio(float64(r.End-r.At), 1e6, r.Outcome == node.Completed)
	counts(r.Ended(), r.By[wire.CacheHit], r.By[wire.Aggregated], r.By[wire.ProducerHit], r.By[wire.Failed], r.Retransmissions)
	ratio(float64(r.Hops), float64(r.Answered()), r.Answered() > 0)
	counts(r.Bytes, r.HitBytes)
	b[len(b)-1], l.line = '\n', b
	_, _ = l.out.Write(b)
}

// Close drops the rows that still come, as they can after a run has failed.
func (l *RequestLog) Close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.out = io.Discard
}

// csvCell quotes a name. As in the report's files, one that a spreadsheet would run gets an apostrophe in front.
func csvCell(name string) string {
	if strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		name = "'" + name
	}
	var b strings.Builder
	_ = csv.NewWriter(&b).WriteAll([][]string{{name}}) // A Builder never fails.
	return strings.TrimSuffix(b.String(), "\n")
}
