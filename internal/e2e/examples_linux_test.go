package e2e

import (
	"math"
	"testing"
)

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
