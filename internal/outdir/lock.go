package outdir

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/cachenet/cachenet/internal/badinput"
)

const lockFile = ".cachenet-lock"

// lock takes the system's lock on a file in dir. It ends with the process, however that ends.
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
		_ = os.Remove(l.Path()) // Windows removes no file that is open.
	}
}
