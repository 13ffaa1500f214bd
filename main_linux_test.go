// These tests run the built program from outside, on real networks.

package main

import (
	"bytes"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// patience is far longer than any step takes, so only a real leak or hang exceeds it.
const patience = 3 * time.Minute

var (
	buildDir string
	build    = sync.OnceValues(func() ([]byte, error) {
		return exec.Command("go", "build", "-o", buildDir, ".").CombinedOutput()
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
	return testenv.Write(t, "small.yaml", `{topology: {name: line, params: {routers: 1}}, catalog: {objects: 50}, workload: {rate: 1000, requests: 100}, policies: [lce, lcd, fix]}`)
}

func TestTheExamplesRunByNameOnEveryBackend(t *testing.T) {
	for _, example := range []string{"cernet2", "exodus", "three-tier"} {
		var simulated float64
		for _, backend := range []string{"sim", "netns", "docker"} {
			t.Run(example+"/"+backend, func(t *testing.T) {
				j := start(t, install(t, backend), backend, example, "--set", "policies=[lce]")
				run := j.results(t).Runs[0]
				j.awaitNothingLeft(t, 0)
				switch f := run.Fidelity; {
				case run.Backend != backend || backend != "sim" && f.Measured.Frames == 0:
					t.Errorf("ran on %s, with %+v", run.Backend, f.Measured)
				case backend == "sim":
					simulated = *run.Summary.HitRatio
				case f.Twin != nil && *f.Twin.HitRatio != simulated:
					t.Errorf("its twin's hit ratio is %v, against %v in sim", *f.Twin.HitRatio, simulated)
				case !f.OK: // a busy machine may be off, as long as it says so
					t.Log(f.Reasons)
				case math.Abs(*run.Summary.HitRatio-simulated) > 0.01 || f.Twin == nil:
					t.Errorf("the hit ratio is %v, against %v in sim; the twin is %+v", *run.Summary.HitRatio, simulated, f.Twin)
				}
			})
		}
	}
}

func TestTwoRunsOfOneScenarioAtOnce(t *testing.T) {
	for _, backend := range []string{"netns", "docker"} {
		t.Run(backend, func(t *testing.T) {
			program, scenario := install(t, backend), small(t)
			for _, j := range []*job{start(t, program, backend, scenario), start(t, program, backend, scenario)} {
				for i, run := range j.results(t).Runs {
					if run.Index != i || run.Summary.Interests != 100 || run.Summary.Failed != 0 {
						t.Errorf("run %d: %+v", run.Index, run.Summary.Outcomes)
					}
				}
			}
		})
	}
}

func TestCtrlCKeepsFinishedRunsAndLeavesNothing(t *testing.T) {
	for _, backend := range []string{"netns", "docker"} {
		t.Run(backend, func(t *testing.T) {
			program := install(t, backend)
			before, _ := net.Interfaces()
			j := start(t, program, backend, small(t), "--set", "policies=[lce]", "--set", "sweep={workload.requests: [100, 1000000]}")
			j.awaitSaved(t, 1)
			if during, _ := net.Interfaces(); !reflect.DeepEqual(during, before) {
				t.Errorf("the host's links were %v, and are %v", before, during)
			}
			if backend == "docker" {
				owner := "label=cachenet.pid=" + strconv.Itoa(j.Process.Pid)
				nodes := strings.Fields(testenv.Docker(t, "ps", "--filter", owner, "--filter", "label=cachenet=node", "--format", `{{.Label "cachenet.node"}}`))
				if len(nodes) != 3 {
					t.Errorf("docker ps shows %q, want a container for each of 3 nodes", nodes)
				}
			} else if own := namespaces(testenv.Running(t, program), "fabric:node"); len(own) != 3 {
				t.Errorf("the nodes are in %v, want a namespace for each of 3", own)
			}
			_ = j.Process.Signal(os.Interrupt)
			if _ = j.Wait(); j.ProcessState.ExitCode() != 130 {
				t.Errorf("%v: %s", j.ProcessState, &j.output)
			}
			j.awaitNothingLeft(t, 0)
			if runs, err := j.saved(); len(runs) != 1 {
				t.Errorf("%d runs are kept: %v", len(runs), err)
			}
		})
	}
}

func namespaces(processes []testenv.Process, role string) map[string]bool {
	found := map[string]bool{}
	for _, p := range processes {
		if name, err := os.Readlink("/proc/" + strconv.Itoa(p.PID) + "/ns/net"); err == nil && len(p.Args) > 1 && p.Args[1] == role {
			found[name] = true
		}
	}
	return found
}

func TestKillsAtRandomMomentsLeaveNothingAndLoseNothing(t *testing.T) {
	for backend, kills := range map[string]int{"netns": 30, "docker": 5} {
		t.Run(backend, func(t *testing.T) {
			program, scenario := install(t, backend), small(t)
			began := time.Now()
			start(t, program, backend, scenario).results(t)
			whole, random := time.Since(began), rand.New(rand.NewPCG(7, 9))
			var slowest time.Duration
			var kept []int
			for i := range kills {
				// One moment from each equal stretch of a job, so that set-up, runs and teardown are all met.
				j := start(t, program, backend, scenario)
				time.Sleep(time.Duration((float64(i) + random.Float64()) / float64(kills) * float64(whole)))
				before, _ := j.saved()
				_ = j.Process.Kill()
				killed := time.Now()
				_ = j.Wait()
				j.awaitNothingLeft(t, patience)
				slowest = max(slowest, time.Since(killed))
				after, err := j.saved()
				unstarted := errors.Is(err, fs.ErrNotExist) || err != nil && strings.Contains(err.Error(), "no finished run here")
				if len(after) < len(before) || err != nil && !unstarted {
					t.Errorf("kill %d: %d runs were saved, and %d can be read: %v", i, len(before), len(after), err)
				}
				for _, run := range after {
					if run.Summary.Interests != 100 {
						t.Errorf("kill %d: run %d holds %+v", i, run.Index, run.Summary.Outcomes)
					}
				}
				kept = append(kept, len(after))
			}
			t.Logf("runs kept: %v; all gone within %v", kept, slowest)
		})
	}
}
