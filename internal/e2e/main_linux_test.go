package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// patience is far more than anything here takes. What is not cleaned up stays for ever.
const patience = 3 * time.Minute

var (
	buildDir string
	build    = sync.OnceValues(func() ([]byte, error) {
		return exec.Command("go", "build", "-o", buildDir, "../..").CombinedOutput()
	})
)

func TestMain(m *testing.M) {
	orchestrator.Reenter(nil)
	var err error
	if buildDir, err = os.MkdirTemp("", "cachenet-e2e-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(buildDir)
	m.Run()
}

// install returns a plain build of the program, copied to a folder of its own.
func install(t *testing.T, backend string) string {
	t.Helper()
	if _, _, err := orchestrator.Backend(backend).Choose(t.Context()); err != nil {
		testenv.Unavailable(t, err.Error())
	}
	if output, err := build(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return testenv.CopyProgram(t, filepath.Join(buildDir, "cachenet"))
}

// job is one `cachenet run`, outside the checkout.
type job struct {
	*exec.Cmd
	backend, out string
	output       bytes.Buffer
}

func start(t *testing.T, program, backend string, args ...string) *job {
	t.Helper()
	j := &job{backend: backend, out: filepath.Join(t.TempDir(), "out")}
	j.Cmd = exec.Command(program, append([]string{"run", "--backend", backend, "--out", j.out}, args...)...)
	j.Dir, j.Stdout, j.Stderr = filepath.Dir(program), &j.output, &j.output
	if err := j.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = j.Process.Kill() })
	return j
}

// results waits for a job that should succeed.
func (j *job) results(t *testing.T) *report.Results {
	t.Helper()
	if err := j.Wait(); err != nil {
		t.Fatalf("%v: %s", err, &j.output)
	}
	results, err := report.Read(j.out)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(j.out, "report.html")); err != nil {
		t.Error(err)
	}
	return results
}

// awaitNothingLeft relies on namespaces and links being held by processes alone.
func (j *job) awaitNothingLeft(t *testing.T, within time.Duration) {
	t.Helper()
	testenv.AwaitNotRunning(t, within, j.Path)
	if j.backend == "docker" {
		testenv.AwaitNoContainers(t, within, j.Process.Pid)
	}
}

// saved returns the runs that a job has saved so far.
func (j *job) saved() ([]report.Run, error) {
	results, err := orchestrator.Read(j.out)
	if err != nil {
		return nil, err
	}
	return results.Runs, nil
}

func (j *job) awaitSaved(t *testing.T, n int) {
	t.Helper()
	if !testenv.Eventually(patience, func() bool { runs, _ := j.saved(); return len(runs) >= n }) {
		t.Fatalf("%d runs were never saved", n)
	}
}

// small writes a scenario of three nodes, with a run of 0.1 s for each of three policies.
func small(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "small.yaml")
	scenario := `{topology: {name: line, params: {routers: 1}}, catalog: {objects: 50}, workload: {rate: 1000, requests: 100}, policies: [lce, lcd, fix]}`
	if err := os.WriteFile(path, []byte(scenario), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
