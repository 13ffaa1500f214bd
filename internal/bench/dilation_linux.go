package main

import "fmt"

// dilation lets --dilate auto find a factor for 100,000 Interests per second on Exodus. It then tries just under
// half of that factor: if that is flagged, the one found is within twice the least that works. It is measured once.
func dilation(b *bench) error {
	const scenario = `{topology: {name: exodus}, catalog: {objects: 500, size: 4KiB, chunk: 1KiB}, cache: {size: 40},
  workload: {kind: zipf, alpha: 1.0, rate: 25000, warmup: 500ms, duration: 1500ms}, policies: [lce]}`
	try := func(dilate string) (factor float64, faithful bool, err error) {
		runs, c, err := b.run("netns", scenario, "--dilate", dilate)
		if err != nil {
			return 0, false, err
		}
		f, verdict := runs[0].Fidelity, "faithful"
		if !f.OK {
			verdict = "flagged (" + f.Reasons[0] + ")"
		}
		perRequest := float64(runs[0].Summary.Interests) / float64(max(runs[0].Summary.Requests, 1))
		fmt.Printf("  --dilate %s: factor %g, %.0f Interests per second, %.0f%% of the CPU, %.0f s in all: %s\n",
			dilate, f.Dilation, perRequest*f.Measured.AchievedRate, 100*f.Measured.CPUShare, c.seconds, verdict)
		return f.Dilation, f.OK, nil
	}
	found, faithful, err := try("auto")
	if err != nil || !faithful {
		return err
	}
	smaller := false
	if found > 2 {
		if _, smaller, err = try(fmt.Sprintf("%.2f", found/2-0.01)); err != nil {
			return err
		}
	}
	fmt.Printf("  within twice the least factor that works: %t\n", !smaller)
	return nil
}
