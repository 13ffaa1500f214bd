// Package testenv holds what tests share: when one may skip, its files and checks, and on Linux
// its processes, users and containers.
package testenv

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// File returns the path of a public data file under $CACHENET_TESTDATA, or skips the test when
// that is unset.
func File(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("CACHENET_TESTDATA")
	if dir == "" {
		t.Skip("CACHENET_TESTDATA does not name the folder of public data")
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}

// Write writes a file in a temporary folder of its own, and returns its path.
func Write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Unavailable skips a test that this machine cannot run. In CI it fails the test instead.
func Unavailable(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal("CI may not skip: " + why)
	}
	t.Skip(why)
}

// Near fails the test unless got is within a distance of want. NaN is near nothing.
func Near(t testing.TB, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, within)
	}
}

// Refused fails the test unless err is bad input, in one short line that holds every part.
func Refused(t testing.TB, err error, parts ...string) {
	t.Helper()
	if !badinput.Is(err) {
		t.Fatalf("got %v, want bad input that says %q", err, parts)
	}
	for _, part := range parts {
		if message := err.Error(); !strings.Contains(message, part) || len(message) > 500 || strings.Contains(message, "\n") {
			t.Errorf("%.600q is not one short line that says %q", message, part)
		}
	}
}

// Eventually reports whether holds comes true within the time. It looks at least once.
func Eventually(within time.Duration, holds func() bool) bool {
	for deadline, pause := time.Now().Add(within), 5*time.Millisecond; ; pause = min(2*pause, 50*time.Millisecond) {
		late := !time.Now().Before(deadline)
		if holds() {
			return true
		}
		if late {
			return false
		}
		time.Sleep(pause)
	}
}

// Must stops the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
