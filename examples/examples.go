// Package examples holds the scenarios that are built into cachenet.
package examples

import (
	"bytes"
	"embed"
	"io/fs"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Names lists the examples in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(files, "*.yaml") // The pattern is well formed.
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	return names
}

// Text returns an example's YAML, or nil if there is no such example.
func Text(name string) []byte {
	text, _ := files.ReadFile(name + ".yaml")
	return text
}

// Summary says in one line what an example shows. It is the comment that the file begins with.
func Summary(name string) string {
	line, _, _ := bytes.Cut(Text(name), []byte("\n"))
	return strings.TrimSpace(strings.TrimPrefix(string(line), "#"))
}
