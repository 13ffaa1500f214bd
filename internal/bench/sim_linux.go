package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"golang.org/x/sync/errgroup"
)

// tree7 is a binary tree of seven routers, with 10,000 objects and caches of 100.
const tree7 = `{topology: {name: tree}, workload: {alpha: 0.8, rate: 1, requests: 3000000}, policies: [lce]}`

func simulator(b *bench) error { return b.requestRate(tree7) }

// traceRequests is the length of the trace that traceReplay writes.
const traceRequests = 5_000_000

// traceReplay replays a trace in the binary format oracleGeneral through one cache.
func traceReplay(b *bench) error {
	const recordBytes = 24
	objects := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.01, 10, 999_999)
	trace := make([]byte, 0, traceRequests*recordBytes)
	for second := range uint32(traceRequests) {
		trace = binary.LittleEndian.AppendUint32(trace, second)
		trace = binary.LittleEndian.AppendUint64(trace, objects.Uint64()+1)
		trace = binary.LittleEndian.AppendUint32(trace, 1024)
		trace = binary.LittleEndian.AppendUint64(trace, math.MaxUint64) // The next request is unknown.
	}
	path := b.newPath(".oracleGeneral.bin")
	if err := os.WriteFile(path, trace, 0o644); err != nil {
		return err
	}
	return b.requestRate(fmt.Sprintf("{topology: {name: line, params: {routers: 1}}, workload: {file: %q, format: oraclegeneral}, cache: {size: 10000}, policies: [lce]}", path))
}

func (b *bench) requestRate(scenario string) error {
	rate := func(program string) (float64, error) {
		runs, c, err := b.runWith(program, "sim", scenario)
		if err != nil {
			return 0, err
		}
		return float64(runs[0].Summary.Requests) / c.cpuSeconds, nil
	}
	if b.against != "" {
		return b.compare("requests per CPU-second", rate)
	}
	m, err := b.inTurn(func() (float64, error) { return rate(b.program) })
	if err == nil {
		fmt.Printf("  %.0f requests per CPU-second, the report included\n", m[0])
	}
	return err
}

func jobs(b *bench) error {
	const sweep = "sweep={cache.size: [50, 100, 200, 400]}"
	with := func(jobs string) func() (float64, error) {
		return func() (float64, error) {
			_, c, err := b.run("sim", tree7, "--set", sweep, "--set", "seeds=2", "--jobs", jobs)
			return c.seconds, err
		}
	}
	// Two processes that share nothing show what the second core is worth.
	apart := func() (float64, error) {
		scenario, err := b.write(tree7)
		if err != nil {
			return 0, err
		}
		var group errgroup.Group
		began := time.Now()
		for range 2 {
			out := b.newPath("")
			group.Go(func() error {
				_, err := timed(b.program, "run", scenario, "--backend", "sim", "--set", sweep, "--jobs", "1", "--out", out)
				return err
			})
		}
		err = group.Wait()
		return time.Since(began).Seconds(), err
	}
	m, err := b.inTurn(with("1"), with("2"), apart)
	if err == nil {
		fmt.Printf("  8 runs take %.1f s with one job and %.1f s with two: %.2f times as fast; two processes are %.2f times as fast\n", m[0], m[1], m[0]/m[1], m[0]/m[2])
	}
	return err
}

// growth multiplies one thing at a time by ten.
func growth(b *bench) error {
	const base = `
topology: {name: tree, params: {depth: 2, fanout: 50}}
catalog: {objects: 1000000}
workload: {alpha: 0.8, requests: 2000000}
cache: {size: 1000}
policies: [lce]
`
	for _, setting := range []string{"name=base", "topology.params.fanout=500", "catalog.objects=10000000", "cache.size=10000", "workload.requests=20000000"} {
		var peaks []float64
		m, err := b.inTurn(func() (float64, error) {
			_, c, err := b.run("sim", base, "--set", setting)
			peaks = append(peaks, c.peakMB)
			return c.cpuSeconds, err
		})
		if err != nil {
			return err
		}
		fmt.Printf("  %-28s %5.1f CPU-seconds %5.0f MB\n", setting, m[0], median(peaks))
	}
	return nil
}
