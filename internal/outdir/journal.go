package outdir

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/klauspost/compress/gzip"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

// Until the report is written, the journal holds a file for each finished run, and one with
// the rest of the results.
const (
	journalDir  = "cachenet-unfinished"
	headFile    = "head.json"
	runFile     = "run-%d.json"
	resultsFile = "results.json"
)

// Begin prepares the journal for Save. Any runs in r must be those that Saved found; their
// files are kept.
func (d *Dir) Begin(r *report.Results) error {
	if len(r.Runs) == 0 {
		if err := d.Abandon(); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(d.Path, journalDir), 0o777); err != nil {
		return d.Explain(err)
	}
	head := *r
	head.Runs = nil
	return save(d, headFile, &head)
}

// Save writes one finished run atomically. It is safe for concurrent use.
func (d *Dir) Save(run *report.Run) error {
	return save(d, fmt.Sprintf(runFile, run.Index), run)
}

const requestsDir = "requests"

// SaveRequests compresses what write gives it into the file for a run's requests. The writer keeps its first
// error, so write need not check for one. If write fails, no file is left.
func (d *Dir) SaveRequests(index int, write func(io.Writer) error) error {
	folder := filepath.Join(d.Path, requestsDir)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return d.Explain(err)
	}
	var own error
	err := atomicfile.Write(filepath.Join(folder, fmt.Sprintf("%d.csv.gz", index)), func(file io.Writer) error {
		packed := gzip.NewWriter(file)
		buffered := bufio.NewWriterSize(packed, 64<<10)
		if own = write(buffered); own != nil {
			return own
		}
		return cmp.Or(buffered.Flush(), packed.Close())
	})
	return cmp.Or(own, d.Explain(err))
}

// Abandon removes the journal. If its folder holds a file of the user's, the file and the folder stay.
func (d *Dir) Abandon() error {
	dir := filepath.Join(d.Path, journalDir)
	// The head goes first, so that no reader finds a journal with some of its runs.
	for _, name := range append([]string{headFile}, runFiles(dir)...) {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return d.Explain(err)
		}
	}
	atomicfile.RemoveLeftovers(dir)
	_ = os.Remove(dir) // Fails, as it should, unless the folder is empty.
	return nil
}

// runFiles lists the files in a journal's folder that Save wrote.
func runFiles(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		var index int
		if _, err := fmt.Sscanf(entry.Name(), runFile, &index); err == nil && entry.Name() == fmt.Sprintf(runFile, index) {
			names = append(names, entry.Name())
		}
	}
	return names
}

func save[T report.Results | report.Run](d *Dir, name string, value *T) error {
	return d.Explain(atomicfile.Write(filepath.Join(d.Path, journalDir, name), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(value)
	}))
}

// readJournal returns nil if dir has no journal, or one without a run. The journal may vanish
// meanwhile, when its writer finishes.
func readJournal(spool *results.Spool, dir string) (*report.Results, error) {
	dir = filepath.Join(dir, journalDir)
	head, err := load(filepath.Join(dir, headFile), decodeHead)
	if head == nil {
		return nil, err
	}
	for _, name := range runFiles(dir) {
		run, err := load(filepath.Join(dir, name), results.DecodeRun)
		if err != nil {
			return nil, err
		}
		if run != nil {
			spool.Add(run)
			head.Runs = append(head.Runs, *run)
		}
	}
	if len(head.Runs) == 0 {
		return nil, nil
	}
	return Merge(head) // It checks the runs and orders them.
}

func decodeHead(text []byte) (*report.Results, error) {
	head := new(report.Results)
	return head, json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), head)
}

// load returns nil if there is no such file.
func load[T report.Results | report.Run](path string, decode func([]byte) (*T, error)) (*T, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, badinput.Line(path, 0, "%w", cause(err))
	}
	value, err := decode(text)
	if err != nil {
		return nil, badinput.Line(path, 0, "damaged (%w); delete the file, and --resume runs what is then missing", err)
	}
	return value, nil
}
