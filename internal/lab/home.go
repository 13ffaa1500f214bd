package lab

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// HomeVariable names the folder of labs, where the usual one will not do.
const HomeVariable = "CACHENET_LABS"

// home is the folder of one user's labs.
type home string

// findHome returns the home, which need not exist. It heeds neither TMPDIR nor XDG_RUNTIME_DIR:
// they differ from one login to the next, and a lab must be found from any terminal.
func findHome() (home, error) {
	path, err := filepath.Abs(cmp.Or(os.Getenv(HomeVariable), fmt.Sprintf("/tmp/cachenet-labs-%d", os.Geteuid())))
	if err != nil {
		return "", err
	}
	return home(path), home(path).check()
}

// check refuses a home in which another user could listen or pose as a lab.
func (h home) check() error {
	info, err := os.Lstat(string(h))
	problem := ""
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("the folder of labs: %w", err)
	case !info.IsDir():
		problem = "is not a folder"
	case !owned(info):
		problem = "belongs to another user"
	case info.Mode().Perm()&0o077 != 0:
		problem = "is open to other users"
	default:
		return nil
	}
	return fmt.Errorf("%s %s; labs need a folder of your own with mode 700, which %s can name", h, problem, HomeVariable)
}

func (h home) folder(name string) Folder { return Folder(filepath.Join(string(h), name+suffix)) }

// names lists the labs that have a folder, alive or not.
func (h home) names() (names []string) {
	entries, _ := os.ReadDir(string(h)) // a home that is not there has none
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), suffix); ok && entry.IsDir() && CheckName(name) == nil {
			names = append(names, name)
		}
	}
	return names
}

// exclusively does work while no other process makes or removes a lab's folder.
func (h home) exclusively(work func() error) error {
	dir, err := os.Open(string(h))
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := lock(dir); err != nil {
		return fmt.Errorf("lock %s: %w", h, err)
	}
	return work()
}

// claim makes a lab's folder. The lab counts as alive while any process holds the returned file.
func (h home) claim(name string) (held *os.File, err error) {
	f := h.folder(name)
	if len(f)+len("/"+longestSocket) > maxSocketPath {
		return nil, badinput.Errorf("%s is too long a path to hold sockets; give the lab a shorter name, or set %s to a shorter folder", f, HomeVariable)
	}
	if err := os.MkdirAll(string(h), 0o700); err != nil {
		return nil, fmt.Errorf("make the folder of labs: %w", err)
	}
	if err := h.check(); err != nil {
		return nil, err
	}
	err = h.exclusively(func() error {
		if f.alive() {
			return badinput.Errorf("there is a lab named %s already; take it down, or choose another --name", name)
		}
		if err := errors.Join(f.remove(), os.Mkdir(string(f), 0o700)); err != nil {
			return err
		}
		if held, err = os.Open(string(f)); err != nil {
			return err
		}
		return lock(held)
	})
	return held, err
}

// CheckName refuses a name that a lab cannot have.
func CheckName(name string) error {
	if !plain(name) || len(name) > 40 {
		return badinput.Errorf("%q cannot name a lab; use up to 40 letters, digits, '.', '_' and '-', beginning with a letter or a digit", name)
	}
	return nil
}

// plain says whether a name can stand as it is in a path, a URI and a command line.
func plain(name string) bool {
	const marks = "._-"
	return name != "" && !strings.Contains(marks, name[:1]) && !strings.ContainsFunc(name, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune(marks, r)
	})
}
