// Package traffic generates the requests of a caching experiment: who asks for which object, and
// when. Requests are drawn from a popularity distribution or replayed from a trace file.
//
// A [Catalog] describes the objects and a [Workload] the requests for them. They are the sections
// of a scenario that have those names, which docs/workloads.md explains key by key. A field that is
// nil or empty takes its default, so the zero values ask 10,000 times for 10,000 objects of 1 KiB
// with Zipf popularity. Later releases may add fields, so name the fields in struct literals.
//
// [Open] checks the two and returns a [Source]. For a seed, [Source.Stream] then yields each
// [Request] in order of time. If users wait for an answer before they ask again, [Source.Loops]
// yields the requests instead. The requests depend only on the catalog, the
// workload, the consumers and the seed, so every policy and backend sees the same ones.
//
// [Source.Bounds] gives hit ratios to compare results with, and [Describe] summarizes a trace file.
package traffic

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// Source generates the requests of one workload, for any seed. [Open] makes one. It is safe for
// concurrent use.
type Source struct {
	catalog  Catalog
	workload Workload
	info     Info

	userRanges userRanges
	timing     timing
	consumers  []Consumer
	// scopes is nil unless a class is tied to some consumers or to a span of time.
	scopes *scopes
	// sizesFollowSeed says that some sizes are drawn from a distribution.
	sizesFollowSeed bool
	// Exactly one of these two is set.
	synthetic *synthetic
	replay    *replay
}

// Info describes a Source before any request is drawn. Its times have the speedup applied.
type Info struct {
	// Closed is true for closed-loop arrivals (sequential and closed), in which a user asks again
	// only after an answer. Requests then come from [Source.Loops], not [Source.Stream].
	Closed bool
	// Stop, unless it is 0, is the time at which the caller must stop the closed loops. Their
	// streams do not know the time, and may never end.
	Stop time.Duration
	// Span is about how long requests are made for, and Warmup how much of that is not counted.
	// Both are 0 if they depend on how fast the network answers.
	Span, Warmup time.Duration
	// Requests and Interests (one for each chunk) include the warm-up. They are expected values if
	// they vary with the seed, and rough estimates for closed loops that end at a set time.
	Requests, Interests int64
	// Objects, Chunks and Bytes are the totals of the catalogue.
	Objects, Chunks, Bytes int64
	// LargestChunk is an upper bound on the size of a chunk, in bytes. TypicalChunk is the chunk
	// size of the median object in the heaviest class, or of a trace's mean object.
	LargestChunk, TypicalChunk int64
	// TopShare is the share of all requests that the most popular object draws.
	TopShare float64
	// Classes names the values of Request.Class. It is empty if the workload has no classes.
	Classes []string
	// Notes are messages for the user: how a trace was read, and which keys were ignored. They name
	// no client of a trace.
	Notes []string
	// Digest is a hash of the settings and the consumers. A trace enters it by its requests, not by
	// its file's name or compression.
	Digest string
}

// Open checks a catalog and a workload, fills in their defaults, and reads the trace if there is
// one. An error about a value names the scenario key at fault. There must be at least one consumer.
//
// dir and traces matter only if the workload names a file. A relative path is looked for in dir.
// The Source works until traces is closed. If traces is nil, the Source reads its own copy of the
// trace, which cannot be closed early.
func Open(ctx context.Context, c Catalog, w Workload, dir string, consumers []Consumer, traces *Traces) (*Source, error) {
	s, check := &Source{catalog: c, workload: w, consumers: consumers}, new(checker)
	byDefault := "zipf"
	if w.File != "" {
		byDefault = "trace"
	}
	check.choice("workload.kind", &s.workload.Kind, byDefault, "zipf", "pareto", "trace")
	if s.userRanges.resolve(check, w.Users, consumers); check.err != nil {
		return nil, check.err
	}
	if s.workload.Kind != "trace" {
		s.openSynthetic(check)
	} else if err := s.openReplay(ctx, check, dir, traces); err != nil {
		return nil, err
	}
	if check.err != nil {
		return nil, check.err
	}
	if s.resolveTiming(check); check.err != nil {
		return nil, check.err
	}
	if err := s.digest(); err != nil {
		return nil, err
	}
	if s.replay != nil {
		if err := s.dryRun(ctx, check); err != nil {
			return nil, err
		}
	}
	if check.err != nil {
		return nil, check.err
	}
	s.info.Notes = check.notes
	return s, nil
}

// ForSeed returns the Source for a run with the given seed: its objects' sizes are drawn under that
// seed, unless Catalog.Seed fixes them. [Open] draws them under seed 1.
func (s *Source) ForSeed(ctx context.Context, seed uint64) (*Source, error) {
	if !s.sizesFollowSeed || s.catalog.Seed != nil || seed == 1 {
		return s, nil
	}
	catalog := s.catalog
	catalog.Seed = &seed
	if s.replay != nil {
		return Open(ctx, catalog, s.workload, "", s.consumers, s.replay.traces)
	}
	seeded, err := Open(ctx, catalog, s.workload, "", s.consumers, nil)
	if err != nil {
		return nil, err
	}
	// A scenario may have thousands of seeds, so each keeps few tables of its own.
	for i, c := range seeded.synthetic.classes {
		base := s.synthetic.classes[i]
		c.head, c.popularity, c.ranks = slices.Clone(c.head[:min(len(c.head), 4096)]), base.popularity, base.ranks
	}
	return seeded, nil
}

func (s *Source) digest() error {
	w := s.workload
	if s.replay != nil {
		w.File, w.TraceFormat = fmt.Sprint(s.replay.Digest, s.replay.Log && s.replay.Resized), TraceFormat{}
	}
	text, err := json.Marshal(struct {
		Catalog   Catalog
		Workload  Workload
		Consumers []Consumer
	}{s.catalog, w, s.consumers})
	if err != nil {
		return fmt.Errorf("summing up the workload: %w", err)
	}
	sum := sha256.Sum256(text)
	s.info.Digest = hex.EncodeToString(sum[:])
	return nil
}

// Resolved returns the catalog and the workload with defaults filled in and unused keys cleared.
// Opening them gives the same requests. Timeout stays as it was given, since its default depends on
// the network. The caller must not change what the fields point to.
func (s *Source) Resolved() (Catalog, Workload) { return s.catalog, s.workload }

// Info describes the Source.
func (s *Source) Info() Info {
	info := s.info
	info.Classes, info.Notes = slices.Clone(info.Classes), slices.Clone(info.Notes)
	return info
}
