// Package examples holds the scenarios that are built into cachenet.
package examples

import (
	"bytes"
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
)

//go:embed *.yaml studies/*.yaml
var files embed.FS

// Names lists the examples in alphabetical order. Each takes under a minute.
func Names() []string { return list("*.yaml") }

// Studies lists the scenarios of the studies, which have their papers' sizes. [Text] and [Summary]
// take their names too.
func Studies() []string { return list("studies/*.yaml") }

func list(pattern string) []string {
	names, _ := fs.Glob(files, pattern) // The pattern is well formed.
	for i, name := range names {
		names[i] = strings.TrimSuffix(path.Base(name), ".yaml")
	}
	slices.Sort(names)
	return names
}

// Text returns an example's YAML, or nil if there is no such example.
func Text(name string) []byte {
	if name == "fgpc-literal" { // a released name of this scenario
		name = "fgpc"
	}
	text, err := files.ReadFile(name + ".yaml")
	if err != nil {
		text, _ = files.ReadFile("studies/" + name + ".yaml")
	}
	return text
}

// Summary says in one line what an example shows. It is the comment that the file begins with.
func Summary(name string) string {
	line, _, _ := bytes.Cut(Text(name), []byte("\n"))
	return strings.TrimSpace(strings.TrimPrefix(string(line), "#"))
}
