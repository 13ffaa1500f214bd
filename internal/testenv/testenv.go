// Package testenv holds what tests share: when one may skip, its files and checks, and on Linux
// its processes, users and containers.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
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
