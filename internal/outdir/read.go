package outdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// Read merges the results at paths. Each is a results file, an output folder, finished or not,
// or a folder of output folders. Unless mixBuilds is set, the same builds must have made them all.
// The runs are added to spool, which may be nil.
func Read(spool *results.Spool, mixBuilds bool, paths ...string) (*report.Results, error) {
	var parts []part
	for _, path := range paths {
		found, err := find(spool, path)
		if err != nil {
			return nil, err
		}
		parts = append(parts, found...)
	}
	if len(parts) == 0 {
		return nil, badinput.Errorf("name a folder of results")
	}
	all := make([]*report.Results, len(parts))
	for i, p := range parts {
		if first := parts[0]; p.Fingerprint != first.Fingerprint {
			return nil, badinput.Errorf("%s and %s hold results of different scenarios; only the shards of one scenario can be merged", first.path, p.path)
		}
		all[i] = p.Results
	}
	if !mixBuilds {
		if err := sameBuilds(parts); err != nil {
			return nil, err
		}
	}
	return Merge(all...)
}

func sameBuilds(parts []part) error {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return len(p.Runs) == 0 })
	for _, p := range parts {
		if first := parts[0]; builds(p.Results) != builds(first.Results) {
			return badinput.Errorf("%s was made by %s, and %s by another build, %s; run them again with one build, or add --mix-builds to merge them anyway",
				first.path, builds(first.Results), p.path, builds(p.Results))
		}
	}
	return nil
}

func builds(r *report.Results) string { return strings.Join((*results.Results)(r).Builds(), " and ") }

// Merge is [results.MergeMixed], for callers that have already checked the builds.
func Merge(parts ...*report.Results) (*report.Results, error) {
	all := make([]*results.Results, len(parts))
	for i, p := range parts {
		all[i] = (*results.Results)(p)
	}
	merged, err := results.MergeMixed(all...)
	return (*report.Results)(merged), err
}

type part struct {
	*report.Results
	path string
}

func find(spool *results.Spool, path string) ([]part, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, badinput.Line(path, 0, "%w; name a folder that `cachenet run` wrote", cause(err))
	}
	if !info.IsDir() {
		stored, err := spool.Read(path)
		return []part{{(*report.Results)(stored), path}}, err
	}
	own, err := Saved(spool, path)
	if err != nil {
		return nil, err
	}
	if own != nil && len(own.Runs) == len(own.Planned) {
		return []part{{own, path}}, nil
	}
	shards, err := children(spool, path)
	switch {
	case err != nil:
		return nil, err
	case own == nil && len(shards) == 0:
		return nil, badinput.Line(path, 0, "no finished run here, nor in a folder directly below; name a folder that `cachenet run` wrote")
	case own == nil:
		return shards, nil
	}
	// An earlier merge into this folder lacked runs that its shards may have by now.
	parts, held := []part{{own, path}}, map[int]bool{}
	for i := range own.Runs {
		held[own.Runs[i].Index] = true
	}
	for _, shard := range shards {
		if shard.Fingerprint == own.Fingerprint && (Backend(own) == "" || Backend(shard.Results) == Backend(own)) {
			shard.Runs = slices.DeleteFunc(shard.Runs, func(run report.Run) bool { return held[run.Index] })
			for i := range shard.Runs {
				held[shard.Runs[i].Index] = true
			}
			parts = append(parts, shard)
		}
	}
	return parts, nil
}

func children(spool *results.Spool, dir string) ([]part, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, badinput.Line(dir, 0, "%w", cause(err))
	}
	var parts []part
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			continue
		}
		results, err := Saved(spool, path)
		if err != nil {
			return nil, err
		}
		if results != nil {
			parts = append(parts, part{results, path})
		}
	}
	return parts, nil
}

// Saved returns the runs that dir itself holds, in its report or its journal, or nil if it has neither.
func Saved(spool *results.Spool, dir string) (*report.Results, error) {
	// The journal is removed only after the report is written, so reading it first misses no run.
	journal, err := readJournal(spool, dir)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, resultsFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return journal, nil
	}
	stored, err := spool.Read(path)
	results := (*report.Results)(stored)
	if err != nil || journal == nil {
		return results, err
	}
	if journal.Fingerprint != results.Fingerprint {
		return nil, badinput.Line(dir, 0, "%s and %s are of different scenarios; move one of them away", resultsFile, journalDir)
	}
	add(results, journal.Runs)
	return results, nil
}

// Holds reports whether Saved would find anything in dir, without reading it.
func Holds(dir string) bool {
	journal := filepath.Join(dir, journalDir)
	_, noResults := os.Stat(filepath.Join(dir, resultsFile))
	_, noHead := os.Stat(filepath.Join(journal, headFile))
	return noResults == nil || noHead == nil && runFiles(journal) != nil
}

// add adds the runs that results lacks, and sorts all runs by index.
func add(results *report.Results, runs []report.Run) {
	results.Runs = append(results.Runs, runs...)
	slices.SortStableFunc(results.Runs, func(a, b report.Run) int { return a.Index - b.Index })
	results.Runs = slices.CompactFunc(results.Runs, func(a, b report.Run) bool { return a.Index == b.Index })
}

// Backend returns the backend that made the runs, or "" if there are none.
func Backend(results *report.Results) string {
	if results == nil || len(results.Runs) == 0 {
		return ""
	}
	return results.Runs[0].Backend
}

// Resumable returns an error if the results saved in dir are of another scenario or backend or,
// unless mixBuilds is set, of another build.
func Resumable(dir string, saved *report.Results, fingerprint, backend, build string, mixBuilds bool) error {
	if saved.Fingerprint != fingerprint {
		return badinput.Errorf("%s holds results of another scenario, or of other input files; resume with the same scenario and --set, or choose another folder with --out", dir)
	}
	if was := Backend(saved); was != "" && was != backend {
		return badinput.Errorf("%s holds runs from the %s backend, not %s; resume with --backend %s, or choose another folder with --out", dir, was, backend, was)
	}
	if was := builds(saved); !mixBuilds && was != "" && was != build {
		return badinput.Errorf("%s holds runs of another build: they were made by %s, and this is %s; choose another folder with --out, or add --mix-builds to keep them anyway",
			dir, was, build)
	}
	return nil
}
