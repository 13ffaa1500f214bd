package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/results"
)

// The names in an output folder.
const (
	resultsFile  = results.FileName
	pageFile     = "report.html"
	summaryFile  = "summary.csv"
	scenarioFile = "scenario.yaml"
	figuresDir   = "figures"
)

// Write writes results.json, summary.csv, scenario.yaml, figures/ and report.html into dir, which
// it makes if need be, in place of any that are there. Each file is whole or absent, and
// results.json comes first, so that the others can be drawn again if they fail. The same results
// give the same bytes.
func Write(dir string, r *Results, o Options) error {
	if err := r.data().Check(); err != nil {
		return fmt.Errorf("the results contradict themselves: %w", err)
	}
	r = r.storable()
	if err := writeData(dir, r); err != nil {
		return err
	}
	script, err := o.script()
	if err != nil {
		return err
	}
	p := compare(r).page()
	if err := p.WriteFigures(filepath.Join(dir, figuresDir)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, pageFile), func(w io.Writer) error { return p.WriteHTML(w, o.source(script)) })
}

// writeData writes the files that need no drawing.
func writeData(dir string, r *Results) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(dir, resultsFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(r) }); err != nil {
		return err
	}
	if err := page.WriteCSV(filepath.Join(dir, summaryFile), r.summaryRows()); err != nil || r.Scenario == "" {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, scenarioFile), func(w io.Writer) error {
		_, err := io.WriteString(w, r.Scenario)
		return err
	})
}

// storable is a copy with its version, its runs in order, and an empty list wherever a script expects a list.
func (r Results) storable() *Results {
	r.Version, r.Planned, r.Networks, r.Runs = Version, listed(r.Planned), listed(r.Networks), listed(slices.Clone(r.Runs))
	slices.SortFunc(r.Runs, func(a, b Run) int { return cmp.Compare(a.Index, b.Index) })
	for i := range r.Runs {
		run := &r.Runs[i]
		run.Nodes, run.Links, run.Timeline, run.Fidelity.Reasons = listed(run.Nodes), listed(run.Links), listed(run.Timeline), listed(run.Fidelity.Reasons)
		if run.Params == nil {
			run.Params = map[string]Value{}
		}
	}
	if r.Study != nil {
		r.Study = storableStudy(*r.Study)
	}
	return &r
}

func listed[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// storableStudy is a copy of the study in which a value that is no number, which JSON cannot hold, is nil.
func storableStudy(s Study) *Study {
	drop := func(values ...**float64) {
		for _, v := range values {
			if !plain.Defined(value(*v)) {
				*v = nil
			}
		}
	}
	s.Claims, s.Figures = slices.Clone(s.Claims), slices.Clone(s.Figures)
	for i := range s.Claims {
		drop(&s.Claims[i].Ours, &s.Claims[i].Margin)
	}
	for i := range s.Figures {
		series := slices.Clone(s.Figures[i].Series)
		for j := range series {
			samples := slices.Clone(series[j].Samples)
			for k := range samples {
				drop(&samples[k].Y, &samples[k].Margin)
			}
			series[j].Samples = samples
		}
		s.Figures[i].Series = series
	}
	return &s
}
