// Package testenv says when a test may skip.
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
		Unavailable(t, "CACHENET_TESTDATA does not name the folder of public data")
	}
	return filepath.Join(dir, filepath.FromSlash(name))
}

// Unavailable skips a test that this machine cannot run. In CI it fails the test instead.
func Unavailable(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal("CI may not skip: " + why)
	}
	t.Skip(why)
}
