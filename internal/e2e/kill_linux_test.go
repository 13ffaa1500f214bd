package e2e

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"net"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
)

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
