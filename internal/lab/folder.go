package lab

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// HomeVariable names the folder of labs, in place of the default under /tmp.
const HomeVariable = "CACHENET_LABS"

// home is the folder of one user's labs.
type home string

// findHome returns the home, which need not exist. It uses neither TMPDIR nor XDG_RUNTIME_DIR:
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

// exclusively runs work under a lock, so that no other process makes or removes a lab's folder meanwhile.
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

const (
	suffix      = ".lab"
	controlName = "control"
	// logName receives the daemon's output. If the daemon fails, this file says why.
	logName = "log"
	// maxSocketPath is what fits in a sockaddr_un.
	maxSocketPath = 107
	longestSocket = "_9999999.sock"
)

// Folder is a lab's folder. Its daemon holds a lock on it, which the kernel drops however the
// daemon ends. The lock also keeps systemd-tmpfiles from ageing it out.
type Folder string

func (f Folder) file(name string) string { return filepath.Join(string(f), name) }

func (f Folder) name() string { return strings.TrimSuffix(filepath.Base(string(f)), suffix) }

func (f Folder) home() home { return home(filepath.Dir(string(f))) }

// Control is the path of the socket that takes requests.
func (f Folder) Control() string { return f.file(controlName) }

// Socket is the path of a node's socket: by its name where that is plain and fits, else by its number.
func (f Folder) Socket(node int, name string) string {
	if path := f.file(name + ".sock"); plain(name) && len(path) <= maxSocketPath {
		return path
	}
	return f.file("_" + strconv.Itoa(node) + ".sock")
}

func (f Folder) alive() bool {
	dir, err := os.Open(string(f))
	if err != nil {
		return false
	}
	defer dir.Close()
	return locked(dir)
}

// exitReason says why a lab that is not alive has ended.
func (f Folder) exitReason() string {
	const most = 4 << 10
	text, _ := os.ReadFile(f.file(logName))
	return cmp.Or(strings.TrimSpace(string(text[:min(len(text), most)])), "its process was killed")
}

// AwaitRemoval returns an error once the control socket has been removed, or moved with its folder,
// since no command can reach the lab any more. It also returns when ctx ends.
func (f Folder) AwaitRemoval(ctx context.Context) error {
	own, err := os.Lstat(f.Control())
	for ticks := time.Tick(2 * time.Second); !errors.Is(err, fs.ErrNotExist); {
		select {
		case <-ticks:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
		var now fs.FileInfo
		if now, err = os.Lstat(f.Control()); err == nil && !os.SameFile(own, now) {
			break // A new lab has taken the name.
		}
	}
	return errors.New("its socket was removed")
}

// Remove deletes the folder. A daemon calls it when it shuts down normally.
func (f Folder) Remove() error { return f.home().exclusively(f.remove) }

// remove deletes only what a daemon makes, and fails if the folder holds more.
func (f Folder) remove() error {
	entries, err := os.ReadDir(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		if entry.Name() == logName || entry.Type() == fs.ModeSocket {
			err = errors.Join(err, os.Remove(f.file(entry.Name())))
		}
	}
	return errors.Join(err, os.Remove(string(f)))
}

// reap removes the folder if its lab has ended, and returns why it did. It returns "" for a lab
// that is alive or has left nothing.
func (f Folder) reap() (why string, err error) {
	err = f.home().exclusively(func() error {
		if _, err := os.Lstat(string(f)); err == nil && !f.alive() {
			why = f.exitReason()
			return f.remove()
		}
		return nil
	})
	return why, err
}
