package outdir

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report"
)

// Until the report is written, the journal holds a file for each finished run, and one with
// the rest of the results.
const (
	journalDir  = "cachenet-unfinished"
	headFile    = "head.json"
	runFiles    = "run-*.json"
	resultsFile = "results.json"
)

// Begin prepares the journal for Save. Any runs in results must be those that Saved found; their
// files are kept.
func (d *Dir) Begin(results *report.Results) error {
	if len(results.Runs) == 0 {
		if err := d.Abandon(); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(d.Path, journalDir), 0o777); err != nil {
		return d.Explain(err)
	}
	head := *results
	head.Runs = nil
	return save(d, headFile, &head)
}

// Save writes one finished run atomically. It is safe for concurrent use.
func (d *Dir) Save(run *report.Run) error {
	return save(d, fmt.Sprintf("run-%d.json", run.Index), run)
}

// Abandon removes the journal.
func (d *Dir) Abandon() error {
	return d.Explain(os.RemoveAll(filepath.Join(d.Path, journalDir)))
}

func save[T report.Results | report.Run](d *Dir, name string, value *T) error {
	return d.Explain(atomicfile.Write(filepath.Join(d.Path, journalDir, name), func(w io.Writer) error {
		return json.NewEncoder(w).Encode(value)
	}))
}

// readJournal returns nil if dir has no journal, or one without a run. The journal may vanish
// meanwhile, when its writer finishes.
func readJournal(dir string) (*report.Results, error) {
	dir = filepath.Join(dir, journalDir)
	results, err := load[report.Results](filepath.Join(dir, headFile))
	if results == nil {
		return nil, err
	}
	names, err := fs.Glob(os.DirFS(dir), runFiles)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		run, err := load[report.Run](filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		if run != nil {
			results.Runs = append(results.Runs, *run)
		}
	}
	if len(results.Runs) == 0 {
		return nil, nil
	}
	return report.Merge(results) // It checks the runs and orders them.
}

// load returns nil if there is no such file.
func load[T report.Results | report.Run](path string) (*T, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, badinput.Line(path, 0, "%w", cause(err))
	}
	value := new(T)
	if err := json.Unmarshal(text, value); err != nil {
		return nil, badinput.Line(path, 0, "damaged (%w); delete the file, and --resume runs what is then missing", err)
	}
	return value, nil
}
