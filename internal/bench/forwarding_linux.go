package main

import (
	"fmt"
)

// router saturates one router with requests that all miss, 256 at a time as the baseline has.
func router(b *bench) error {
	var allocations []float64
	rate := func(program string) (float64, error) {
		runs, _, err := b.runWith(program, "netns", `
topology: {name: line, params: {routers: 1}, link: {delay: 0ms}}
catalog: {objects: 100000000, size: 1KiB}
workload: {alpha: 0, arrivals: closed, users: 256, requests: 500000}
policies: [lce]
`)
		if err != nil {
			return 0, err
		}
		p := runs[0].Nodes[0].Process
		allocations = append(allocations, float64(p.Allocations)/float64(p.Frames))
		return float64(p.Frames) / p.CPUSeconds, nil
	}
	if b.against != "" {
		return b.compare("frames per CPU-second", rate)
	}
	m, err := b.inTurn(
		func() (float64, error) { return rate(b.program) },
		func() (float64, error) { return b.baselineFigure("relay") },
	)
	if err == nil {
		fmt.Printf("  %.0f frames per CPU-second, %.0f%% of a bare relay's %.0f; %.4f allocations per frame\n", m[0], 100*m[0]/m[1], m[1], median(allocations))
	}
	return err
}

// crossing measures what emulation adds to links of 10 ms, of which each request crosses eight.
func crossing(b *bench) error {
	var added, excess []float64
	m, err := b.inTurn(func() (float64, error) {
		runs, _, err := b.run("netns", `{topology: {name: line, link: {delay: 10ms}}, workload: {rate: 100, requests: 500}, policies: [none]}`)
		if err != nil {
			return 0, err
		}
		got, f := runs[0].Summary.LatencyMS, runs[0].Fidelity
		added, excess = append(added, (*got.Mean-*f.Twin.LatencyMS.Mean)/8), append(excess, *got.Mean / *f.Twin.LatencyMS.Mean - 1)
		return f.Measured.LinkLateMS.P50, nil
	}, func() (float64, error) {
		return b.baselineFigure("timer")
	})
	if err == nil {
		fmt.Printf("  a frame is delivered %.3f ms late (median), %.2f times a bare ppoll's %.3f ms\n", m[0], m[0]/m[1], m[1])
		fmt.Printf("  end to end, %.3f ms is added per crossing; mean latency is %.2f%% above the twin's\n", median(added), 100*median(excess))
	}
	return err
}

// highestRate raises the request rate on CERNET2 until most runs are flagged.
func highestRate(b *bench) error {
	for _, rate := range []int{5000, 10_000, 15_000, 20_000, 30_000, 40_000, 50_000, 70_000, 100_000, 150_000} {
		runs, _, err := b.run("netns", fmt.Sprintf(`{topology: {name: cernet2}, workload: {rate: %d, warmup: 1s, duration: 4s}, policies: [lce], seeds: %d}`, rate, b.rounds))
		if err != nil {
			return err
		}
		faithful, reason := 0, ""
		for _, run := range runs {
			if run.Fidelity.OK {
				faithful++
			} else {
				reason = fmt.Sprintf(" (%s; %.0f suggested)", run.Fidelity.Reasons[0], run.Fidelity.SustainableRate)
			}
		}
		fmt.Printf("  %d requests per second: %d of %d runs faithful, %.0f%% of the CPU%s\n", rate, faithful, len(runs), 100*runs[0].Fidelity.Measured.CPUShare, reason)
		if 2*faithful < len(runs) {
			break
		}
	}
	return nil
}
