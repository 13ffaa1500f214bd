package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/cachenet/cachenet/report"
)

// bench is a scratch folder with a build of cachenet.
type bench struct {
	dir, program string
	// against is another cachenet binary to compare with, or "".
	against string
	// rounds is how often each figure is measured. The median is reported.
	rounds int
	files  int
}

func newBench(against string, rounds int) (*bench, error) {
	dir, err := os.MkdirTemp("", "cachenet-bench-")
	if err != nil {
		return nil, err
	}
	b := &bench{dir: dir, program: filepath.Join(dir, "cachenet"), against: against, rounds: rounds}
	if _, err := timed("go", "build", "-o", b.program, "."); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	if _, err := timed("go", "build", "-o", filepath.Join(dir, "baseline"), "./internal/bench/testdata/baseline"); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return b, nil
}

// cost is what a command took, and what it printed.
type cost struct {
	seconds, cpuSeconds, peakMB float64
	output                      string
}

func timed(program string, args ...string) (cost, error) {
	cmd, began := exec.Command(program, args...), time.Now()
	output, err := cmd.CombinedOutput()
	if err != nil {
		return cost{}, fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	state := cmd.ProcessState
	return cost{
		seconds: time.Since(began).Seconds(), cpuSeconds: (state.UserTime() + state.SystemTime()).Seconds(),
		peakMB: float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6, output: string(output),
	}, nil
}

func (b *bench) newPath(suffix string) string {
	b.files++
	return filepath.Join(b.dir, strconv.Itoa(b.files)+suffix)
}

func (b *bench) write(scenario string) (string, error) {
	path := b.newPath(".yaml")
	return path, os.WriteFile(path, []byte(scenario), 0o644)
}

// run runs a scenario with this build, as a user would.
func (b *bench) run(backend, scenario string, args ...string) ([]report.Run, cost, error) {
	return b.runWith(b.program, backend, scenario, args...)
}

func (b *bench) runWith(program, backend, scenario string, args ...string) ([]report.Run, cost, error) {
	path, err := b.write(scenario)
	if err != nil {
		return nil, cost{}, err
	}
	out := b.newPath("")
	c, err := timed(program, append([]string{"run", path, "--backend", backend, "--out", out}, args...)...)
	if err != nil {
		return nil, c, err
	}
	results, err := report.Read(out)
	if err != nil {
		return nil, c, err
	}
	return results.Runs, c, nil
}

// baseline runs a command of testdata/baseline.
func (b *bench) baseline(args ...string) (cost, error) {
	return timed(filepath.Join(b.dir, "baseline"), args...)
}

// baselineFigure runs a command of the baseline that prints one number.
func (b *bench) baselineFigure(command string) (float64, error) {
	c, err := b.baseline(command)
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(c.output), 64)
}

// compare measures a rate with this build and with b.against in turn, and prints their ratio.
func (b *bench) compare(unit string, rate func(program string) (float64, error)) error {
	m, err := b.inTurn(
		func() (float64, error) { return rate(b.program) },
		func() (float64, error) { return rate(b.against) },
	)
	if err == nil {
		fmt.Printf("  %.0f %s: %.3f times the %.0f of %s\n", m[0], unit, m[0]/m[1], m[1], b.against)
	}
	return err
}

// inTurn takes each measurement once per round, and returns the median of each.
func (b *bench) inTurn(measures ...func() (float64, error)) ([]float64, error) {
	samples := make([][]float64, len(measures))
	for range b.rounds {
		for i, measure := range measures {
			time.Sleep(time.Second) // the kernel takes down namespaces after their processes have gone
			sample, err := measure()
			if err != nil {
				return nil, err
			}
			samples[i] = append(samples[i], sample)
		}
	}
	medians := make([]float64, len(samples))
	for i, s := range samples {
		medians[i] = median(s)
	}
	return medians, nil
}

func median(samples []float64) float64 {
	slices.Sort(samples)
	return (samples[(len(samples)-1)/2] + samples[len(samples)/2]) / 2
}
