package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Merge joins shards of one scenario's results, and orders the runs by Index. A run may appear in several
// parts if it is identical in each. The parts are not modified, but share memory with the result.
//
// It refuses parts whose runs were made by different builds. [MergeMixed] accepts them.
func Merge(parts ...*Results) (*Results, error) { return merge(parts, false) }

// MergeMixed is [Merge] for parts that different builds may have made. If they did, a note says so.
func MergeMixed(parts ...*Results) (*Results, error) { return merge(parts, true) }

func merge(parts []*Results, mixBuilds bool) (*Results, error) {
	if len(parts) == 0 {
		return nil, badinput.Errorf("there are no results to merge")
	}
	first := parts[0]
	merged := *first
	merged.Runs, merged.Notes = []Run{}, nil
	places := map[int]int{}
	// The first part that has runs says which version and builds made them.
	maker := parts[max(0, slices.IndexFunc(parts, func(r *Results) bool { return len(r.Runs) > 0 }))]
	merged.Cachenet = maker.Cachenet
	builds := maker.Builds()
	for _, part := range parts {
		if part.Fingerprint != first.Fingerprint || !slices.Equal(part.Planned, first.Planned) {
			return nil, badinput.Errorf("the results %q (fingerprint %.12s) and %q (%.12s) are of different scenarios or input files; report on each by itself",
				first.Name, first.Fingerprint, part.Name, part.Fingerprint)
		}
		if err := part.Check(); err != nil {
			return nil, badinput.Errorf("the results %q: %w", part.Name, err)
		}
		if own := part.Builds(); !mixBuilds && own != nil && !slices.Equal(own, builds) {
			return nil, badinput.Errorf("the results %q were made by different builds (%s; %s); run them again with one build, or use MergeMixed",
				part.Name, strings.Join(builds, " and "), strings.Join(own, " and "))
		}
		notes := part.Notes
		// Where no build is recorded, the version is all that tells two apart.
		if part.Cachenet != maker.Cachenet && slices.Equal(part.Builds(), []string{unrecorded}) {
			notes = append(slices.Clip(notes), fmt.Sprintf("Some runs were made by another build: %s.", part.Cachenet))
		}
		for _, note := range notes {
			if !slices.Contains(merged.Notes, note) {
				merged.Notes = append(merged.Notes, note)
			}
		}
		merged.Study = cmp.Or(merged.Study, part.Study)
		if len(part.Networks) > len(merged.Networks) {
			merged.Networks = part.Networks
		}
		for _, run := range part.Runs {
			if at, seen := places[run.Index]; !seen {
				places[run.Index] = len(merged.Runs)
				merged.Runs = append(merged.Runs, run)
			} else if !sameRun(merged.Runs[at], run) {
				return nil, badinput.Errorf("the run %q is there twice, with different results; leave out one of the folders that hold it", part.Planned[run.Index])
			}
		}
	}
	slices.SortFunc(merged.Runs, func(a, b Run) int { return cmp.Compare(a.Index, b.Index) })
	const mixed = "The runs come from different backends, so a small difference between them may be the backends'."
	if slices.ContainsFunc(merged.Runs, func(r Run) bool { return r.Backend != merged.Runs[0].Backend }) && !slices.Contains(merged.Notes, mixed) {
		merged.Notes = append(merged.Notes, mixed)
	}
	if builds := merged.Builds(); len(builds) > 1 {
		const opening = "The runs were made by different builds"
		merged.Notes = slices.DeleteFunc(merged.Notes, func(note string) bool { return strings.HasPrefix(note, opening) })
		merged.Notes = append(merged.Notes, fmt.Sprintf("%s (%s), so a difference between runs may come from a change to the program.", opening, strings.Join(builds, ", ")))
	}
	return &merged, nil
}

// unrecorded stands for the build of a run of the first release.
const unrecorded = "an unrecorded build"

// Builds lists the builds that made the runs, sorted and each once. Runs that record none count as one
// build, "an unrecorded build".
func (r *Results) Builds() []string {
	var builds []string
	for i := range r.Runs {
		if build := cmp.Or(r.Runs[i].Build, unrecorded); !slices.Contains(builds, build) {
			builds = append(builds, build)
		}
	}
	slices.Sort(builds)
	return builds
}

// sameRun compares runs as JSON, whichever builds made them. Saving a run turns some empty lists into
// nil, and the saved copy must still equal the original.
func sameRun(a, b Run) bool {
	a.Build = b.Build
	x, errX := json.Marshal(a.Whole())
	y, errY := json.Marshal(b.Whole())
	return errX == nil && errY == nil && bytes.Equal(x, y)
}

// Missing names the planned runs that the results do not hold, in order.
func (r *Results) Missing() []string {
	held := map[int]bool{}
	for i := range r.Runs {
		held[r.Runs[i].Index] = true
	}
	var missing []string
	for i, name := range r.Planned {
		if !held[i] {
			missing = append(missing, name)
		}
	}
	return missing
}
