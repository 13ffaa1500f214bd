package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/cachenet/cachenet/report"
)

// rounds is how often each figure is measured. The median is reported.
const rounds = 3

// bench is a scratch folder with a build of cachenet.
type bench struct {
	dir, program string
	files        int
}

func newBench() (*bench, error) {
	dir, err := os.MkdirTemp("", "cachenet-bench-")
	if err != nil {
		return nil, err
	}
	b := &bench{dir: dir, program: filepath.Join(dir, "cachenet")}
	if _, err := timed("go", "build", "-o", b.program, "."); err != nil {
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

// run runs a scenario with the whole command.
func (b *bench) run(backend, scenario string, args ...string) ([]report.Run, cost, error) {
	path, err := b.write(scenario)
	if err != nil {
		return nil, cost{}, err
	}
	out := b.newPath("")
	c, err := timed(b.program, append([]string{"run", path, "--backend", backend, "--out", out}, args...)...)
	if err != nil {
		return nil, c, err
	}
	results, err := report.Read(out)
	if err != nil {
		return nil, c, err
	}
	return results.Runs, c, nil
}

func data(name string) (string, error) {
	dir := os.Getenv("CACHENET_TESTDATA")
	if dir == "" {
		return "", errors.New("set CACHENET_TESTDATA to the folder of public data and baselines")
	}
	return filepath.Abs(filepath.Join(dir, name))
}

// floor runs the baseline that does what the kernel and Go's runtime must, and no more.
func (b *bench) floor(args ...string) (cost, error) {
	program := filepath.Join(b.dir, "floor")
	if _, err := os.Stat(program); err != nil {
		source, err := data("baselines/floor/main.go")
		if err != nil {
			return cost{}, err
		}
		if _, err := timed("go", "build", "-o", program, source); err != nil {
			return cost{}, err
		}
	}
	return timed(program, args...)
}

// inTurn takes each measurement once a round, and returns the median of each.
func inTurn(measures ...func() (float64, error)) ([]float64, error) {
	samples := make([][]float64, len(measures))
	for range rounds {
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
	return samples[len(samples)/2]
}
