// Package outdir keeps an output folder: one writer at a time, nothing replaced unasked, and
// each run saved as it finishes.
package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
	"unicode"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/report"
)

// Dir is an output folder that this process alone may write, until Close.
type Dir struct {
	Path string
	// made says that the folder was not there before, so that Close removes it if it is empty.
	made   bool
	unlock func()
}

// Take takes the folder at path, making it if need be, and proves that it can be written. If
// path is empty it makes a folder NAME-TIME inside parent, which no other call gets.
func Take(path, parent, name string) (*Dir, error) {
	if path == "" {
		return takeNew(parent, name)
	}
	_, err := os.Stat(path)
	made := errors.Is(err, fs.ErrNotExist)
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, unusable(path, err)
	}
	return hold(path, made)
}

func takeNew(parent, name string) (*Dir, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return nil, unusable(parent, err)
	}
	base := filepath.Join(parent, safeName(name)+time.Now().Format("-20060102-150405"))
	path := base
	for n := 2; ; n++ {
		err := os.Mkdir(path, 0o777)
		if err == nil {
			return hold(path, true)
		}
		if !errors.Is(err, fs.ErrExist) {
			return nil, unusable(parent, err)
		}
		path = fmt.Sprintf("%s-%d", base, n)
	}
}

func hold(path string, made bool) (*Dir, error) {
	unlock, err := lock(path)
	if err != nil {
		return nil, err
	}
	d := &Dir{Path: path, made: made, unlock: sync.OnceFunc(unlock)}
	// A lock file that a killed process left can be opened in a folder that takes no new file.
	probe, err := os.MkdirTemp(path, ".cachenet-probe")
	if err == nil {
		err = os.Remove(probe)
	}
	if err != nil {
		d.Close()
		return nil, unusable(path, err)
	}
	return d, nil
}

// Close gives the folder up. It may be called again.
func (d *Dir) Close() {
	d.unlock()
	if d.made {
		_ = os.Remove(d.Path) // Fails, as it should, unless the folder is empty.
	}
}

// Vacant refuses a folder that holds anything that Finish would replace, or any of also.
func (d *Dir) Vacant(also ...string) error {
	for _, name := range append([]string{resultsFile, "report.html", "summary.csv", "scenario.yaml", "figures"}, also...) {
		if _, err := os.Lstat(filepath.Join(d.Path, name)); err == nil {
			return badinput.Errorf("%s already holds %s, which would be replaced; choose another folder with --out", d.Path, name)
		}
	}
	return nil
}

// Finish writes the report, after which the runs that Save kept are no longer needed.
func (d *Dir) Finish(results *report.Results, options report.Options) error {
	if err := report.Write(d.Path, results, options); err != nil {
		return d.Explain(err)
	}
	return d.Abandon()
}

// Explain gives the fix for an error that came of writing into the folder, where there is one.
func (d *Dir) Explain(err error) error {
	if Full(err) {
		return diskFull(d.Path, err)
	}
	return err
}

func unusable(path string, err error) error {
	if Full(err) {
		return diskFull(path, err)
	}
	return badinput.Errorf("cannot write to %s: %w; choose another folder with --out", path, cause(err))
}

// Full reports whether err came of a full disk or quota.
func Full(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

func diskFull(path string, err error) error {
	return fmt.Errorf("the disk that holds %s is full (%w); free some space, or choose another folder with --out", path, cause(err))
}

// cause drops the name of a temporary file from an error.
func cause(err error) error {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno
	}
	return err
}

// safeName turns a scenario's name into one short path element that no shell or system trips over.
func safeName(name string) string {
	const longest = 48
	words := strings.FieldsFunc(name, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && r != '_'
	})
	if len(words) == 0 {
		return "scenario"
	}
	runes := []rune(strings.Join(words, "-"))
	return string(runes[:min(len(runes), longest)])
}
