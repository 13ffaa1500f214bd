// Package outdir manages an output folder. A lock allows one writer at a time, existing results are
// not overwritten by accident, and each run is saved to a journal as soon as it finishes.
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

	"github.com/gofrs/flock"

	"github.com/cachenet/cachenet/internal/atomicfile"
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

// Take locks the folder at path, creating it if need be, and checks that it is writable. If path
// is empty it creates a new folder NAME-TIME inside parent.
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
	// Getting the lock does not prove the folder writable: a killed process may have left the lock file.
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

// Close releases the lock. It may be called again.
func (d *Dir) Close() {
	d.unlock()
	if d.made {
		_ = os.Remove(d.Path) // Fails, as it should, unless the folder is empty.
	}
}

// Vacant returns an error if the folder holds a file that Finish would replace, or one named in also.
func (d *Dir) Vacant(also ...string) error {
	for _, name := range append([]string{resultsFile, "report.html", "summary.csv", "scenario.yaml", "figures"}, also...) {
		if _, err := os.Lstat(filepath.Join(d.Path, name)); err == nil {
			return badinput.Errorf("%s already holds %s, which would be replaced; choose another folder with --out", d.Path, name)
		}
	}
	return nil
}

// Finish writes the report and then removes the journal. It also removes the temporary files of an
// earlier writer that was killed.
func (d *Dir) Finish(results *report.Results, options report.Options) error {
	for _, folder := range []string{".", "figures", requestsDir, "slurm"} {
		atomicfile.RemoveLeftovers(filepath.Join(d.Path, folder))
	}
	if err := report.Write(d.Path, results, options); err != nil {
		return d.Explain(err)
	}
	return d.Abandon()
}

// Explain adds advice to a write error caused by a full disk. Other errors, and nil, pass through.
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

// Full reports whether err was caused by a full disk or quota.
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

// safeName turns a scenario's name into one short path element that is safe in any shell and file system.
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

const lockFile = ".cachenet-lock"

// lock takes an OS lock on a file in dir. The system releases it when the process ends, even in a crash.
func lock(dir string) (unlock func(), err error) {
	path := filepath.Join(dir, lockFile)
	for {
		l := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		held, err := l.TryLock()
		switch {
		case errors.Is(err, errors.ErrUnsupported):
			// Some cluster file systems are mounted without locks, and must still be usable.
			return func() { _ = os.Remove(path) }, nil
		case err != nil:
			return nil, unusable(dir, err)
		case !held:
			return nil, badinput.Errorf("another cachenet is writing to %s; wait for it, or choose another folder with --out", dir)
		}
		locked, err := l.Stat()
		if err != nil {
			_ = l.Close()
			return nil, unusable(dir, err)
		}
		// The last holder may have removed the file between our opening and our locking it.
		if named, err := os.Stat(path); err == nil && os.SameFile(locked, named) {
			return func() { release(l) }, nil
		}
		_ = l.Close()
	}
}

func release(l *flock.Flock) {
	err := os.Remove(l.Path())
	_ = l.Close()
	if err != nil {
		_ = os.Remove(l.Path()) // Windows cannot remove an open file.
	}
}
