package lab

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	suffix      = ".lab"
	controlName = "control"
	// logName takes the daemon's output, which is why it ended, if anything.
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

// lastWords says why a lab that is not alive has ended.
func (f Folder) lastWords() string {
	const most = 4 << 10
	text, _ := os.ReadFile(f.file(logName))
	return cmp.Or(strings.TrimSpace(string(text[:min(len(text), most)])), "its process was killed")
}

// Remove is for a daemon that ends in good order.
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
			why = f.lastWords()
			return f.remove()
		}
		return nil
	})
	return why, err
}
