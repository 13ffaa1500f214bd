package traffic

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// replay is traffic from a trace. An object's number is its rank in the whole trace.
type replay struct {
	*trace.Trace
	cutter
	traces *Traces
	// objects is by the trace's own numbers. Its entries are together for the sake of the CPU's cache.
	objects []traced
}

type traced struct {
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
	sizes, cut := s.catalog.resolve(check, "catalog")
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
	if consumers := len(s.crowds.least); t.Clients > 0 && t.Clients < consumers {
		check.notes = append(check.notes, fmt.Sprintf("%s: its clients keep only %d of the %d consumers busy; to deal requests out to all, set workload.columns.client to none", name, t.Clients, consumers))
	}
	p := &replay{Trace: t, cutter: cut, traces: traces, objects: make([]traced, len(t.Counts))}
	var bytes float64
	var largest, unsized int64
	for i, size := range t.Sizes {
		if size == 0 {
			size, unsized = sizes.Of(uint64(t.Ranks[i])), unsized+1
		}
		p.objects[i] = traced{size, float64(t.Counts[i]) / float64(t.Len), t.Ranks[i]}
		bytes, largest, s.info.Chunks = bytes+float64(size), max(largest, size), s.info.Chunks+cut.count(size)
	}
	if cut.check(check, "catalog", largest); bytes > maxBytes {
		check.fail("workload.file", "its objects have %.3g bytes in all, more than the limit of %g; check the column of sizes", bytes, maxBytes)
	}
	if unsized == 0 {
		if s.catalog.Size = nil; sized {
			check.notes = append(check.notes, "catalog.size is not used, as the trace has sizes; to use it, set workload.columns.size to none")
		}
	} else if t.Sized > 0 {
		check.notes = append(check.notes, fmt.Sprintf("%s: %d objects have no recorded size, and take catalog.size", name, unsized))
	}
	s.replay, s.info.Objects, s.info.Bytes = p, int64(len(t.Counts)), int64(bytes)
	s.info.LargestChunk, s.info.TypicalChunk = cut.chunkSize(largest), cut.chunkSize(max(1, s.info.Bytes/s.info.Objects))
	s.info.TopShare = p.objects[t.ByRank[0]].share
	return nil
}

func (p *replay) fill(r *Request, record *trace.Record) {
	o := &p.objects[record.Object]
	r.Object, r.Rank, r.Share, r.Class = uint64(o.rank), o.rank, o.share, 0
	if r.Size = record.Size; r.Size == 0 || p.Log {
		r.Size = o.size
	}
	r.ChunkSize = p.chunkSize(r.Size)
}
