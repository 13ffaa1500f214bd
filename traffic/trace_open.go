package traffic

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// TraceFormat says how to read a trace file. With the zero value, everything is detected from the
// file's content.
type TraceFormat struct {
	// The zero value's JSON is part of a scenario's fingerprint, so a field that is added here or to
	// Columns must be left out of it when empty.

	Format     string    `yaml:"format,omitempty" enum:"auto,ids,webcachesim,csv,tsv,table,clf,squid,youtube,w3c,jsonl,arc,oraclegeneral" doc:"Format of the trace; by default told from its content"`
	Columns    Columns   `yaml:"columns,omitempty" doc:"For a table, which column holds what; by default told from its header"`
	Header     *bool     `yaml:"header,omitempty" doc:"Whether a table begins with a header; by default told from its content"`
	Methods    []string  `yaml:"methods,omitempty" doc:"Methods that count as requests, or all; default GET"`
	Statuses   []int     `yaml:"statuses,omitempty" json:",omitempty" doc:"HTTP statuses of the lines of a log that count; default all"`
	TimeUnit   string    `yaml:"time_unit,omitempty" enum:"d,s,ms,us,ns" doc:"Unit of times that are plain numbers; default s, or what a Unix time's size implies"`
	Dates      string    `yaml:"dates,omitempty" enum:"dmy,mdy" doc:"Order of day and month in dates such as 01/02/2024"`
	MaxSkipped *Fraction `yaml:"max_skipped,omitempty" doc:"Share of lines that may be unreadable; default 5%"`
}

// Columns names the columns of a table, each by its heading or by its number from 1, or the keys
// of JSON lines by their dotted paths. "none" leaves a column unread, in any format.
type Columns struct {
	Object string `yaml:"object,omitempty" doc:"Column of the object's id"`
	Time   string `yaml:"time,omitempty" doc:"Column of the time, or none"`
	Size   string `yaml:"size,omitempty" doc:"Column of the size in bytes, or none"`
	Client string `yaml:"client,omitempty" doc:"Column of the client, or none"`
	Method string `yaml:"method,omitempty" doc:"Column of the method, or none"`
	Status string `yaml:"status,omitempty" json:",omitempty" doc:"Column of the HTTP status, or none"`
	Count  string `yaml:"count,omitempty" json:",omitempty" doc:"Column of the number of requests that a row stands for, or none"`
	Host   string `yaml:"host,omitempty" json:",omitempty" doc:"Column of the server or device, which is part of the object's id, or none"`
	Query  string `yaml:"query,omitempty" json:",omitempty" doc:"Column of the URL's query, which is part of the object's id, or none"`
}

func (f *TraceFormat) resolve() (trace.Options, error) {
	check := new(checker)
	check.choice("workload.format", &f.Format, "auto", append(trace.Formats(), "auto")...)
	check.choice("workload.time_unit", &f.TimeUnit, "", "d", "s", "ms", "us", "ns")
	check.choice("workload.dates", &f.Dates, "", "dmy", "mdy")
	if f.MaxSkipped == nil {
		f.MaxSkipped = new(Fraction(0.05))
	}
	o := trace.Options{Format: strings.TrimPrefix(f.Format, "auto"), Methods: strings.Join(f.Methods, " "), TimeUnit: f.TimeUnit, Dates: f.Dates}
	c := f.Columns
	o.Columns = [...]string{
		trace.Object: c.Object, trace.Time: c.Time, trace.Size: c.Size, trace.Client: c.Client, trace.Method: c.Method,
		trace.Status: c.Status, trace.Count: c.Count, trace.Host: c.Host, trace.Query: c.Query,
	}
	for _, status := range f.Statuses {
		if status < 100 || status > 999 {
			check.fail("workload.statuses", "%d is no HTTP status; write 100 to 999, as in [200, 206]", status)
		}
		o.Statuses += fmt.Sprint(status, " ")
	}
	for field, column := range o.Columns {
		if strings.EqualFold(column, trace.None) {
			o.Columns[field] = trace.None
		}
	}
	if o.Columns[trace.Object] == trace.None {
		check.fail("workload.columns.object", "a request needs an object; name its column, or remove the key")
	}
	if f.Header != nil {
		if o.Header = trace.NoHeader; *f.Header {
			o.Header = trace.HasHeader
		}
	}
	return o, check.err
}

// dropFormat clears the keys of a workload that has no trace.
func (f *TraceFormat) dropFormat(check *checker) {
	const why = "without a trace"
	methods, statuses := strings.Join(f.Methods, " "), len(f.Statuses)
	unused(check, "workload.format", &f.Format, why)
	unused(check, "workload.columns", &f.Columns, why)
	unused(check, "workload.header", &f.Header, why)
	unused(check, "workload.methods", &methods, why)
	unused(check, "workload.statuses", &statuses, why)
	unused(check, "workload.time_unit", &f.TimeUnit, why)
	unused(check, "workload.dates", &f.Dates, why)
	unused(check, "workload.max_skipped", &f.MaxSkipped, why)
	f.Methods, f.Statuses = nil, nil
}

// Traces holds the trace files that have been read, so that several Sources, such as those of a
// sweep, read each file once. The zero value is ready to use, and it is safe for concurrent use.
type Traces struct {
	mu   sync.Mutex
	read map[reading]*trace.Trace
	// dryRuns maps Info.Digest to a dryRunResult.
	dryRuns sync.Map
}

type reading struct {
	path    string
	options trace.Options
}

// Close frees the temporary copies of the traces. Sources that were opened with t must not be used
// afterwards.
func (t *Traces) Close() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	var err error
	for _, one := range t.read {
		err = errors.Join(err, one.Close())
	}
	t.read = nil
	return err
}

func (t *Traces) scan(ctx context.Context, path string, f *TraceFormat) (*trace.Trace, error) {
	options, err := f.resolve()
	if err != nil {
		return nil, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	key := reading{path, options}
	if t.read[key] == nil {
		scanned, err := trace.Scan(ctx, path, options)
		if err != nil {
			return nil, err
		}
		if t.read == nil {
			t.read = map[reading]*trace.Trace{}
		}
		t.read[key] = scanned
	}
	return t.read[key], checkSkipped(path, t.read[key], *f.MaxSkipped)
}

func checkSkipped(path string, t *trace.Trace, allowed Fraction) error {
	lines := t.Rows + t.Skipped
	if float64(t.Skipped) <= float64(allowed)*float64(lines)*(1+1e-12) {
		return nil
	}
	first := t.FirstSkipped
	return badinput.Line(path, first.Line, "%d of %d lines cannot be read as %s, which is more than %v; the first, %q, %s. Mend them, state the format or the columns, or raise workload.max_skipped",
		t.Skipped, lines, t.Format, allowed, first.Text, first.Reason)
}

// warningPrefix begins a note that the terminal and the report show as a warning.
const warningPrefix = "warning: "

// traceNotes says what was read. It may reach the results, so it quotes no line that could name a client.
func traceNotes(name string, t *trace.Trace) []string {
	read := fmt.Sprintf("%s: read as %s, %d requests for %d objects", name, t.Format, t.Len, len(t.Counts))
	if t.Clients > 0 {
		read += fmt.Sprintf(" from %d clients", t.Clients)
	}
	if t.Layout != "" {
		read += " (" + t.Layout + ")"
	}
	notes := append([]string{read}, t.Notes...)
	if t.Resized && t.Log {
		notes = append(notes, name+": some objects were answered at several sizes, and take the largest")
	} else if t.Resized {
		notes = append(notes, name+": some objects have several sizes; each request keeps its own, and a cache the one that it stored")
	}
	if t.Filtered > 0 {
		notes = append(notes, fmt.Sprintf("%s: left out %d with other methods; see workload.methods", name, t.Filtered))
	}
	if t.OtherStatuses > 0 {
		notes = append(notes, fmt.Sprintf("%s: left out %d with other statuses; see workload.statuses", name, t.OtherStatuses))
	}
	if first := t.FirstSkipped; t.Skipped > 0 {
		line := fmt.Sprint("line ", first.Line)
		if !first.Private {
			line += fmt.Sprintf(", %q", first.Text)
		}
		notes = append(notes, fmt.Sprintf("%s: skipped %d of its lines; the first, %s, %s", name, t.Skipped, line, first.Reason))
	}
	for _, text := range t.Warnings {
		notes = append(notes, warningPrefix+name+": "+text)
	}
	return notes
}
