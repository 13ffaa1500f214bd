package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheOldFileStaysUntilTheNewOneIsWhole(t *testing.T) {
	dir := t.TempDir()
	path, long := filepath.Join(dir, "file"), strings.Repeat("new", 100_000)
	if err := os.WriteFile(path, []byte("old"), 0o666); err != nil {
		t.Fatal(err)
	}
	expect := func(want string) {
		t.Helper()
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Fatalf("the file holds %.10q (%v), want %.10q", got, err, want)
		}
	}
	for _, c := range []struct {
		failure error
		want    string
	}{{errors.New("out of ink"), "old"}, {nil, long}} {
		err := Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, long)
			expect("old")
			return errors.Join(err, c.failure)
		})
		if !errors.Is(err, c.failure) {
			t.Fatalf("got %v, want %v", err, c.failure)
		}
		expect(c.want)
		if entries, _ := os.ReadDir(dir); len(entries) != 1 {
			t.Errorf("left %v", entries)
		}
	}
}

func TestAnErrorNamesTheCallersFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "file")
	err := Write(path, func(io.Writer) error { return nil })
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
}
