package cli_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// buildElsewhere builds the example policy as a module of its own, outside the checkout, with the
// libraries at the versions that the checkout has.
func buildElsewhere(t *testing.T) (program string) {
	const module = "github.com/cachenet/cachenet"
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for _, file := range []string{"go.mod", "go.sum", "examples/custom-policy/main.go"} {
		text, err := os.ReadFile(filepath.Join(checkout, file))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, filepath.Base(file)), text, 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	output(t, exec.Command("go", "-C", dir, "mod", "edit", "-module=example.org/mine", "-require="+module+"@v0.0.0", "-replace="+module+"="+checkout))
	output(t, exec.Command("go", "-C", dir, "build"))
	return filepath.Join(dir, "mine")
}

func TestOwnPolicyInAnotherModule(t *testing.T) {
	t.Parallel()
	program := buildElsewhere(t)
	// Requests go one at a time and are never sent again, so every backend must count the same.
	const scenario = `
topology: {links: [[r1, r2], [r2, r3]], producers: [r1], consumers: [r3]}
catalog: {objects: 50}
workload: {arrivals: sequential, requests: 150, timeout: 20s}
cache: {size: 5}
policies: [{name: spaced, gap: 3}]`
	dir := filepath.Dir(program)
	if err := os.WriteFile(filepath.Join(dir, "mine.yaml"), []byte(scenario), 0o666); err != nil {
		t.Fatal(err)
	}
	type counts struct{ hits, passed int64 }
	run := func(t *testing.T, backend orchestrator.Backend) counts {
		needBackend(t, backend)
		cmd := exec.Command(program, "run", "mine.yaml", "--backend", string(backend), "--out", string(backend))
		cmd.Dir = dir
		output(t, cmd)
		results, err := report.Read(filepath.Join(dir, string(backend)))
		if err != nil {
			t.Fatal(err)
		}
		run := results.Runs[0]
		if run.Policy != "spaced" || run.Backend != string(backend) {
			t.Fatalf("it ran %s on %s", run.Policy, run.Backend)
		}
		c := counts{hits: run.Summary.CacheHits}
		for _, node := range run.Nodes {
			c.passed += node.Counters["passed"]
		}
		return c
	}
	want := run(t, orchestrator.Sim)
	if want.hits == 0 || want.passed == 0 {
		t.Fatalf("sim counted %+v", want)
	}
	for _, backend := range []orchestrator.Backend{orchestrator.Netns, orchestrator.Docker} {
		t.Run(string(backend), func(t *testing.T) {
			if got := run(t, backend); got != want {
				t.Errorf("it counted %+v, and sim %+v", got, want)
			}
		})
	}
}

func TestRebuiltPolicyIsAnotherBuild(t *testing.T) {
	t.Parallel()
	program := buildElsewhere(t)
	dir := filepath.Dir(program)
	run := func(more ...string) *exec.Cmd {
		args := []string{"run", "cernet2", "--backend", "sim", "--set", "policies=spaced", "--set", "seeds=3", "--out", filepath.Join(dir, "out"), "--resume"}
		return exec.Command(program, append(args, more...)...)
	}
	output(t, run("--shard", "1/3"))
	output(t, run("--shard", "2/3"))

	source := filepath.Join(dir, "main.go")
	testenv.Must(t, os.WriteFile(source, bytes.Replace(readFile(t, source), []byte("return true"), []byte("return false"), 1), 0o666))
	output(t, exec.Command("go", "-C", dir, "build"))
	refused := run()
	if said, _ := refused.CombinedOutput(); refused.ProcessState.ExitCode() != 2 || !bytes.Contains(said, []byte("--mix-builds")) {
		t.Fatalf("after the rebuild, --resume ended with %v and said:\n%s", refused.ProcessState, said)
	}

	output(t, run("--shard", "3/3", "--out", filepath.Join(dir, "rebuilt")))
	folders := []string{filepath.Join(dir, "out"), filepath.Join(dir, "rebuilt")}
	if _, err := orchestrator.Read(folders...); !orchestrator.IsBadInput(err) {
		t.Errorf("Read of two builds gave %v", err)
	}
	if mixed, err := orchestrator.ReadMixed(folders...); err != nil || len(mixed.Runs) != 3 {
		t.Errorf("ReadMixed gave %v, and not all 3 runs", err)
	}

	output(t, run("--mix-builds"))
	results, err := orchestrator.Read(filepath.Join(dir, "out"))
	testenv.Must(t, err)
	if r := results.Runs; r[0].Build != r[1].Build || r[1].Build == r[2].Build || r[1].Summary.CacheHits == 0 || r[2].Summary.CacheHits != 0 {
		t.Errorf("the builds are %q, %q and %q, the last two with %d and %d hits", r[0].Build, r[1].Build, r[2].Build, r[1].Summary.CacheHits, r[2].Summary.CacheHits)
	}
	if stored := readFile(t, filepath.Join(dir, "out", "results.json")); !bytes.Contains(stored, []byte("made by different builds")) {
		t.Error("results.json has no note on the builds")
	}
}

// The strategy is the one that docs/forwarding.md shows.
func TestOwnStrategyInAnotherModule(t *testing.T) {
	t.Parallel()
	program := buildElsewhere(t)
	dir := filepath.Dir(program)
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllSubmatch(readFile(t, "../docs/forwarding.md"), -1)
	source := fmt.Sprintf(`package main
import ("math/rand/v2"; "github.com/cachenet/cachenet/cli"; "github.com/cachenet/cachenet/policy")
%s
func main() {
reg := policy.Builtin()
%s
if err != nil { panic(err) }
cli.Main(cli.WithPolicies(reg))
}`, blocks[0][1], blocks[1][1])
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o666))
	output(t, exec.Command("go", "-C", dir, "build"))
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "diamond.yaml"), []byte(`
topology: {links: [[a, b], [b, d], {between: [a, c], delay: 2ms}, [c, d]], consumers: [a], producers: [d]}
workload: {arrivals: sequential, requests: 20, timeout: 20s}
forwarding: last
policies: [none]`), 0o666))
	for _, backend := range []orchestrator.Backend{orchestrator.Sim, orchestrator.Netns} {
		needBackend(t, backend)
		out := filepath.Join(dir, string(backend))
		output(t, exec.Command(program, "run", filepath.Join(dir, "diamond.yaml"), "--backend", string(backend), "--out", out))
		results, err := report.Read(out)
		testenv.Must(t, err)
		if links := results.Runs[0].Links; links[0].Data != 0 || links[2].Data != 20 {
			t.Errorf("%s: %d Data took the cheap side and %d the dear one", backend, links[0].Data, links[2].Data)
		}
	}
}
