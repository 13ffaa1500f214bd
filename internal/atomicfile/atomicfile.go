// Package atomicfile writes files atomically, so that a crash never leaves half of one.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
)

// Write puts what write produces at path, in place of any file there. If anything fails, path is
// as it was. A process that is killed meanwhile leaves only a hidden file whose name ends in .tmp.
// The data is not forced to the disk, so the promise does not cover a power cut.
func Write(path string, write func(io.Writer) error) error {
	// os.CreateTemp would ignore the umask and make the file private.
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%016x.tmp", rand.Uint64()))
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return describe(path, temp, err)
	}
	w := bufio.NewWriterSize(f, 64<<10)
	if err = write(w); err == nil {
		err = w.Flush()
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		_ = os.Remove(temp)
		return describe(path, temp, err)
	}
	return nil
}

// RemoveLeftovers removes the temporary files that killed processes left in dir, as far as it can.
// No other process may be writing there.
func RemoveLeftovers(dir string) {
	temporary := regexp.MustCompile(`^\.[0-9a-f]{16}\.tmp$`)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if temporary.MatchString(entry.Name()) {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

// describe names the file that the caller knows, not the temporary one.
func describe(path, temp string, err error) error {
	var onFile *fs.PathError
	var onRename *os.LinkError
	if errors.As(err, &onFile) && onFile.Path == temp {
		err = onFile.Err
	} else if errors.As(err, &onRename) && onRename.Old == temp {
		err = onRename.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
