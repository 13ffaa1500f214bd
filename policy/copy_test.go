package policy_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/policy"
)

// TestBuiltinsCanBeCopied copies each built-in's file, alone, into a package of another module, as
// docs/writing-a-policy.md tells a user to. There testdata/copies_test.go runs each beside its original.
func TestBuiltinsCanBeCopied(t *testing.T) {
	const module = "github.com/cachenet/cachenet"
	dir := t.TempDir()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	read := func(path string) string {
		text, err := os.ReadFile(path)
		must(err)
		return string(text)
	}
	write := func(path, text string) {
		path = filepath.Join(dir, path)
		must(os.MkdirAll(filepath.Dir(path), 0o755))
		must(os.WriteFile(path, []byte(text), 0o644))
	}
	checkout, err := filepath.Abs("..")
	must(err)
	write("go.mod", strings.Replace(read("../go.mod"), module, "example.org/mine", 1)+
		fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, checkout))
	write("go.sum", read("../go.sum"))
	write("copies_test.go", read("testdata/copies_test.go"))

	files, err := filepath.Glob("*.go")
	must(err)
	definition := regexp.MustCompile(`(?m)^func (\w+Definition)\(\) (Eviction)?Definition `)
	var imports, calls string
	copied := 0
	for _, file := range files {
		source, name := read(file), strings.TrimSuffix(file, ".go")
		var adds string
		for _, m := range definition.FindAllStringSubmatch(source, -1) {
			adds += fmt.Sprintf("r.Add%s(%s()), ", m[2], m[1])
			copied++
		}
		if adds == "" {
			continue
		}
		head := fmt.Sprintf("package %s\n\nimport . %q\n", name, module+"/policy")
		write(name+"/"+file, strings.Replace(source, "package policy\n", head, 1))
		write(name+"/add.go", head+"func Add(r *Registry) []error { return []error{"+adds+"} }\n")
		imports += fmt.Sprintf("import %q\n", "example.org/mine/"+name)
		calls += name + ".Add, "
	}
	if r := policy.Builtin(); copied != len(r.Policies())+len(r.Evictions()) {
		t.Fatalf("found %d definitions to copy, want %d", copied, len(r.Policies())+len(r.Evictions()))
	}
	write("mine.go", fmt.Sprintf("package mine\nimport %q\n%svar copies = []func(*policy.Registry) []error{%s}\n", module+"/policy", imports, calls))

	for _, args := range [][]string{{"build", "./..."}, {"test", "-vet=off", "."}} {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
		if output, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", cmd, err, output)
		}
	}
}
