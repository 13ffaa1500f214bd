package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// The names in an output folder.
const (
	resultsFile  = results.FileName
	pageFile     = "report.html"
	summaryFile  = "summary.csv"
	nodesFile    = "nodes.csv"
	linksFile    = "links.csv"
	scenarioFile = "scenario.yaml"
	figuresDir   = "figures"
)

// Write writes results.json, summary.csv, nodes.csv, links.csv, scenario.yaml, figures/ and report.html into dir.
// It creates dir if needed, and replaces existing files, except a nodes.csv or links.csv that it did not write.
//
// Files are written atomically, so a crash never leaves half of
// one. results.json is written first, so that the others can be drawn again if they fail. The same results
// give the same bytes, except that PDF figures take characters beyond Latin, Greek and Cyrillic from the
// machine's fonts.
func Write(dir string, r *Results, o Options) error {
	if err := r.data().Check(); err != nil {
		return fmt.Errorf("the results contradict themselves: %w", err)
	}
	r = r.storable()
	if err := writeData(dir, r); err != nil {
		return err
	}
	if err := o.Validate(); err != nil {
		return err
	}
	r.RankBy = cmp.Or(o.RankBy, r.RankBy)
	p := compare(r).page()
	for _, f := range partsFiles {
		if f.foreign(dir) {
			p.Alerts = append(p.Alerts, render.Alert{Tone: render.Caution, Title: f.name + " was not written,",
				Text: "because this folder holds another file of that name. Move it away, and run cachenet report on the folder."})
		} else if err := f.write(dir, r); err != nil {
			return err
		}
	}
	return writePage(dir, p, o)
}

// writePage writes figures/ and report.html.
func writePage(dir string, p *render.Page, o Options) error {
	script, err := o.script()
	if err != nil {
		return err
	}
	if err := p.WriteFigures(filepath.Join(dir, figuresDir)); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, pageFile), func(w io.Writer) error { return p.WriteHTML(w, o.source(script)) })
}

// writeData writes results.json, summary.csv and scenario.yaml.
func writeData(dir string, r *Results) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := atomicfile.Write(filepath.Join(dir, resultsFile), r.encode); err != nil {
		return err
	}
	if err := render.WriteCSV(filepath.Join(dir, summaryFile), r.summaryRows()); err != nil || r.Scenario == "" {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, scenarioFile), func(w io.Writer) error {
		_, err := io.WriteString(w, r.Scenario)
		return err
	})
}

// encode writes the results as JSON, with one run at a time in memory.
func (r *Results) encode(w io.Writer) error {
	head := *r
	head.Runs = []Run{}
	text, err := json.Marshal(&head)
	if err != nil {
		return err
	}
	const opening = `,"runs":[`
	before, after, _ := bytes.Cut(text, []byte(opening))
	text = slices.Concat(before, []byte(opening))
	for i := range r.Runs {
		run := r.Runs[i].Whole()
		run.Nodes, run.Links, run.Timeline = listed(run.Nodes), listed(run.Links), listed(run.Timeline)
		own, err := json.Marshal(&run)
		if err != nil {
			return err
		}
		if _, err := w.Write(append(text, own...)); err != nil {
			return err
		}
		if text = text[:0]; i+1 < len(r.Runs) {
			text = append(text, ',')
		}
	}
	_, err = w.Write(slices.Concat(text, after, []byte("\n")))
	return err
}

// storable returns a copy to write as JSON. It has the current version and its runs in order, and nil
// lists are made empty, so that scripts find [] and not null.
func (r Results) storable() *Results {
	r.Version, r.Planned, r.Networks, r.Runs = Version, listed(r.Planned), listed(r.Networks), listed(slices.Clone(r.Runs))
	slices.SortFunc(r.Runs, func(a, b Run) int { return cmp.Compare(a.Index, b.Index) })
	for i := range r.Runs {
		run := &r.Runs[i]
		run.Fidelity.Reasons = listed(run.Fidelity.Reasons)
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

// storableStudy returns a copy in which NaN and infinite values, which JSON cannot hold, are nil.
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

// Options says how Write draws the report.
type Options struct {
	// ECharts says where the script that makes the charts interactive comes from: "" for a
	// public CDN, "none" to leave it out, or the path of a copy to put into the page.
	ECharts string
	// RankBy is the column of summary.csv that ranks the policies, in place of Results.RankBy. It is not stored.
	RankBy string
}

// Validate returns the error that Write would give for these options, so that a caller can check them
// before a run.
func (o Options) Validate() error {
	if o.RankBy != "" {
		if _, err := findMetric(o.RankBy); err != nil {
			return err
		}
	}
	_, err := o.script()
	return err
}

// script is the copy of ECharts to put into the page, if the options name one.
func (o Options) script() ([]byte, error) {
	const fix = "give the path of echarts.min.js (version 5), or none"
	if o.ECharts == "" || o.ECharts == "none" {
		return nil, nil
	}
	text, err := os.ReadFile(o.ECharts)
	var failure *fs.PathError
	if errors.As(err, &failure) {
		return nil, badinput.Line(o.ECharts, 0, "%v; %s", failure.Err, fix)
	} else if err != nil {
		return nil, err
	}
	if !bytes.Contains(text, []byte("echarts")) || !bytes.Contains(text, []byte("getInstanceByDom")) {
		return nil, badinput.Line(o.ECharts, 0, "this is not ECharts; %s", fix)
	}
	return text, nil
}

// source is where the page gets ECharts, given what script returned.
func (o Options) source(script []byte) render.ECharts {
	return render.ECharts{FromCDN: o.ECharts == "", Copy: script}
}
