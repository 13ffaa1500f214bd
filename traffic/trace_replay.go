package traffic

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// replay is traffic from a trace. An object's number is its rank in the whole trace.
type replay struct {
	*trace.Trace
	chunker
	traces *Traces
	// objects is indexed by Record.Object. It keeps what a request needs in one entry, to save CPU
	// cache misses.
	objects []traceObject
	// named is clientMap.named.
	named map[uint32]int32
}

type traceObject struct {
	// size is the largest recorded, or else the catalog's.
	size  int64
	share float64
	rank  uint32
}

func (s *Source) openReplay(ctx context.Context, check *checker, dir string, traces *Traces) error {
	const why = "with a trace"
	w := &s.workload
	switch {
	case w.File == "":
		check.fail("workload.file", "is missing; name the trace to replay")
	case len(w.Classes) > 0:
		check.fail("workload.classes", "a trace has no classes; remove them, or the file")
	}
	w.dropZipf(check, "workload", why)
	w.dropPareto(check, "workload", why)
	unused(check, "workload.shift", &w.Shift, why)
	unused(check, "catalog.objects", &s.catalog.Objects, why)
	sized := s.catalog.Size != nil
	sizes, chunking := s.catalog.resolve(check, "catalog")
	if check.err != nil {
		return check.err
	}
	if traces == nil {
		traces = new(Traces)
	}
	if !filepath.IsAbs(w.File) {
		w.File = filepath.Join(dir, w.File)
	}
	t, err := traces.scan(ctx, w.File, &w.TraceFormat)
	if err != nil {
		return err
	}
	name := filepath.Base(w.File)
	check.notes = append(check.notes, traceNotes(name, t)...)
	if consumers := len(s.userRanges.least); t.Clients > 0 && t.Clients < consumers {
		check.notes = append(check.notes, fmt.Sprintf("%s: its clients keep only %d of the %d consumers busy; to deal requests out to all, set workload.columns.client to none", name, t.Clients, consumers))
	}
	p := &replay{Trace: t, chunker: chunking, traces: traces, objects: make([]traceObject, len(t.Counts))}
	p.findNamedClients(check, name, s.consumers)
	var bytes float64
	var largest, unsized int64
	for i, size := range t.Sizes {
		if size == 0 {
			size, unsized = sizes.Of(uint64(t.Ranks[i])), unsized+1
		}
		p.objects[i] = traceObject{size, float64(t.Counts[i]) / float64(t.Len), t.Ranks[i]}
		bytes, largest, s.info.Chunks = bytes+float64(size), max(largest, size), s.info.Chunks+chunking.count(size)
	}
	if chunking.check(check, "catalog", largest); bytes > maxBytes {
		check.fail("workload.file", "its objects have %.3g bytes in all, more than the limit of %g; check the column of sizes", bytes, maxBytes)
	}
	s.sizesFollowSeed = unsized > 0 && !sizes.Fixed()
	if t.Log && t.Sized > 0 && (t.Resized || t.Sized < t.Len) {
		check.notes = append(check.notes, name+": bytes and byte hit ratios count the bytes that the log records; caches and links carry each object whole, at its largest size")
	}
	if (w.Arrivals == "sequential" || w.Arrivals == "closed") && t.Clients > 0 && len(s.consumers) > 1 {
		check.notes = append(check.notes, name+": in a closed loop each consumer replays its own clients' requests at its own pace, so some finish early; to share the requests, set workload.columns.client to none")
	}
	if unsized == 0 {
		if s.catalog.Size = nil; sized {
			check.notes = append(check.notes, "catalog.size is not used, as the trace has sizes; to use it, set workload.columns.size to none")
		}
	} else if t.Sized > 0 {
		check.notes = append(check.notes, fmt.Sprintf("%s: %d objects have no recorded size, and take catalog.size", name, unsized))
	}
	s.replay, s.info.Objects, s.info.Bytes = p, int64(len(t.Counts)), int64(bytes)
	s.info.LargestChunk, s.info.TypicalChunk = chunking.chunkSize(largest), chunking.chunkSize(max(1, s.info.Bytes/s.info.Objects))
	s.info.TopShare = p.objects[t.ByRank[0]].share
	return nil
}

// findNamedClients finds the clients that are named after a consumer, or after a router with one.
func (p *replay) findNamedClients(check *checker, file string, consumers []Consumer) {
	p.named = map[uint32]int32{}
	for i, c := range slices.Backward(consumers) {
		if client, ok := p.Client(c.Router); ok && !isNumber(c.Router) {
			p.named[client] = int32(i)
		}
	}
	for i, c := range consumers {
		if client, ok := p.Client(c.Name); ok {
			p.named[client] = int32(i)
		}
	}
	if len(p.named) > 0 {
		check.notes = append(check.notes, fmt.Sprintf("%s: %d of %d clients are named after a consumer or its router, and make their requests there", file, len(p.named), p.Clients))
	}
}

// isNumber reports whether a name is a number, which a client and a router may share by chance.
func isNumber(name string) bool { return strings.Trim(name, "0123456789") == "" }

func (p *replay) fill(r *Request, record *trace.Record) {
	o := &p.objects[record.Object]
	r.Object, r.Rank, r.Share, r.Class = uint64(o.rank), o.rank, o.share, 0
	if r.Size = record.Size; r.Size == 0 || p.Log {
		r.Size = o.size
	}
	if r.ChunkSize, r.Unlogged = p.chunkSize(r.Size), 0; p.Log && p.Sized > 0 {
		r.Unlogged = r.Size - record.Size
	}
}

func (st *Stream) nextRecord() bool {
	if st.records.Next(&st.record) {
		return true
	}
	st.left, st.err = 0, st.records.Err()
	return false
}

// nextRecord fills r from the trace in a closed loop. Whichever consumer is free takes the next
// line, unless the trace says whose it is.
func (l *Loops) nextRecord(consumer int, r *Request) bool {
	records := &l.records
	if l.byClient() {
		if records = &l.consumers[consumer].records; *records == nil && !l.partition() {
			return false
		}
	} else if *records == nil {
		*records = l.source.replay.Read()
	}
	if !(*records).Next(&l.record) {
		l.err = cmp.Or(l.err, (*records).Err())
		return false
	}
	l.source.replay.fill(r, &l.record)
	return true
}

// partition gives each consumer the requests of its clients.
func (l *Loops) partition() bool {
	s, t := l.source, &l.source.timing
	clients := s.newClientMap(l.seed)
	n := t.warmRequests + min(t.requests, s.replay.Len)
	parts, err := s.replay.Partition(fmt.Sprint(s.info.Digest, l.seed), len(l.consumers), n, t.warmRequests, func(record trace.Record) int {
		return int(clients.consumer(record.Client))
	})
	if l.err = err; err != nil {
		return false
	}
	for i := range l.consumers {
		l.consumers[i].records = parts.Spools[i].Read()
	}
	return true
}

// clientMap assigns each client of a trace to a consumer. The clients are permuted, and each
// consumer takes a range of them in proportion to its users, so that even a few clients are divided
// fairly.
type clientMap struct {
	clients, stride, offset uint64
	// ends[i] is the end of consumer i's range.
	ends []uint64
	// named holds the clients that have a consumer's name, and so stay at that consumer.
	named map[uint32]int32
}

func (s *Source) newClientMap(seed uint64) clientMap {
	clients, c := s.replay.Clients, s.userRanges.of(seed)
	if clients == 0 {
		return clientMap{}
	}
	r := newRNG(seed, forClients, 0)
	p := clientMap{named: s.replay.named, clients: uint64(clients), offset: uint64(r.Below(int64(clients)))}
	p.stride = uint64(float64(clients)*between(&r, 1-1/math.Phi, 1/math.Phi)) + 1
	for gcd(p.stride, p.clients) != 1 {
		p.stride++
	}
	var end uint64
	for consumer := range len(c.before) - 1 {
		end += uint64(c.part(consumer, int64(clients)))
		p.ends = append(p.ends, end)
	}
	return p
}

func (p *clientMap) consumer(client uint32) int32 {
	if consumer, ok := p.named[client]; ok {
		return consumer
	}
	i, _ := slices.BinarySearch(p.ends, (uint64(client)*p.stride+p.offset)%p.clients+1)
	return int32(i)
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// eachRequest visits the requests of a trace under seed 1. For closed loops they come in the file's
// order.
func (s *Source) eachRequest(ctx context.Context, visit func(*Request)) error {
	var r Request
	st := s.stream(1)
	for st.Next(&r) {
		if visit(&r); st.made&0xffff == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return st.Err()
}

// dryRunResult is what a dry run counted.
type dryRunResult struct {
	requests, interests, counted int64
	firstCounted, last           time.Duration
}

// dryRun replays the trace once before any run starts. It reports a trace that is too short or too
// far out of order, and fills in the counts and times of Info.
func (s *Source) dryRun(ctx context.Context, check *checker) error {
	p, t := s.replay, &s.timing
	if t.arrivals == recorded {
		if s.checkSpan(check, float64(p.Latest)-float64(p.Earliest)); check.err != nil {
			return check.err
		}
	}
	known, _ := p.traces.dryRuns.Load(s.info.Digest)
	seen, ok := known.(dryRunResult)
	if !ok {
		err := s.eachRequest(ctx, func(r *Request) {
			seen.requests, seen.interests, seen.last = seen.requests+1, seen.interests+p.count(r.Size), r.At
			if r.Counted {
				if seen.counted++; seen.counted == 1 {
					seen.firstCounted = r.At
				}
			}
		})
		if err != nil {
			return err
		}
		p.traces.dryRuns.Store(s.info.Digest, seen)
	}
	lasts := roughly(float64(seen.last) * t.speedup)
	switch {
	case seen.counted == 0 && seen.requests == p.Len:
		check.fail("workload.warmup", "takes all of the trace's %d requests; write less", p.Len)
	case seen.counted == 0:
		check.fail("workload.duration", "no request of the trace falls in it; write a longer time")
	case t.requests != math.MaxInt64 && seen.counted < t.requests:
		check.fail("workload.requests", "the trace has only %d after the warm-up; write at most that, or remove the key to replay all", seen.counted)
	case s.workload.Duration != nil && seen.requests == p.Len && !s.info.Closed:
		check.notes = append(check.notes, fmt.Sprintf("the trace ends after %v, before workload.duration is over", lasts))
	}
	s.info.Requests, s.info.Interests = seen.requests, seen.interests
	if !s.info.Closed {
		if s.info.Span = seen.last; t.warmRequests > 0 {
			s.info.Warmup = seen.firstCounted
		} else {
			s.info.Warmup = t.scaled(t.warmTime)
		}
	}
	return nil
}
