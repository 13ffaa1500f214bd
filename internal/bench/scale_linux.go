package main

// The rows on large jobs. Each is measured once, in CPU-seconds and peak memory, which a busy machine
// changes less than it does the time on the clock.

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// randomNetwork returns the topology of 5,000 routers and 10,000 random links of 1 to 20 ms, and those links.
func randomNetwork(producers string) (topology string, links []string) {
	const routers = 5000
	random, joined := rand.New(rand.NewPCG(1, 1)), map[[2]int]bool{}
	var text strings.Builder
	fmt.Fprintf(&text, "topology:\n  producers: %s\n  consumers: all\n  links:\n", producers)
	for len(links) < 2*routers {
		b := len(links) + 1 // The first links connect all routers.
		if b >= routers {
			b = 1 + random.IntN(routers-1)
		}
		if a := random.IntN(b); !joined[[2]int{a, b}] {
			joined[[2]int{a, b}], links = true, append(links, fmt.Sprintf("[r%d, r%d]", a, b))
			fmt.Fprintf(&text, "  - {between: %s, delay: %dms}\n", links[len(links)-1], 1+random.IntN(20))
		}
	}
	return text.String(), links
}

// measure runs a command of this build, and prints what it took.
func (b *bench) measure(args ...string) (cost, error) {
	c, err := timed(b.program, args...)
	if err == nil {
		fmt.Printf("  %-6s %6.1f CPU-seconds %5.0f MB\n", args[0], c.cpuSeconds, c.peakMB)
	}
	return c, err
}

// simulate measures a scenario's run in sim, and returns the output folder. With check, it first
// measures that command, and prints its estimate.
func (b *bench) simulate(scenario string, check bool) (out string, err error) {
	path, err := b.write(scenario)
	if err != nil {
		return "", err
	}
	if check {
		c, err := b.measure("check", path)
		if err != nil {
			return "", err
		}
		_, estimate, _ := strings.Cut(c.output, "roughly ")
		fmt.Printf("         it expects %s", estimate)
	}
	out = b.newPath("")
	_, err = b.measure("run", path, "--backend", "sim", "--out", out)
	return out, err
}

func manyProducers(b *bench) error {
	topology, _ := randomNetwork("all")
	_, err := b.simulate(topology+"policies: [lce]\n", true)
	return err
}

func manyEvents(b *bench) error {
	topology, links := randomNetwork("[r0]")
	var events strings.Builder
	for i := range 500 {
		link := links[i*len(links)/500]
		fmt.Fprintf(&events, "- {at: %dms, link: %s, state: down}\n- {at: %dms, link: %s, state: up}\n", 18*i, link, 18*i+505, link)
	}
	_, err := b.simulate(topology+"policies: [lce]\nevents:\n"+events.String(), true)
	return err
}

func manyRuns(b *bench) error {
	out, err := b.simulate(`
topology: {name: exodus}
catalog: {objects: 500, size: 4KiB, chunk: 1KiB}
workload: {alpha: 1.0, rate: 250, requests: 100}
cache: {size: 40}
policies: [lce, lcd]
seeds: 5000
`, false)
	if err != nil {
		return err
	}
	defer os.RemoveAll(out) // It is over a gigabyte.
	_, err = b.measure("report", out)
	return err
}

func largeSweep(b *bench) error {
	var sizes, alphas []string
	for i := range 100 {
		sizes, alphas = append(sizes, fmt.Sprint(1+i)), append(alphas, fmt.Sprintf("%.2f", 0.5+float64(i)/100))
	}
	out, err := b.simulate(fmt.Sprintf(`
topology: {name: tree}
catalog: {objects: 1000}
workload: {requests: 100}
policies: [lce]
sweep: {cache.size: [%s], workload.alpha: [%s]}
`, strings.Join(sizes, ", "), strings.Join(alphas, ", ")), false)
	if err != nil {
		return err
	}
	defer os.RemoveAll(out)
	page, err := os.Stat(filepath.Join(out, "report.html"))
	if err == nil {
		fmt.Printf("         the page is %.1f MB\n", float64(page.Size())/1e6)
	}
	return err
}

// popularityRun is the first of the full-size runs of the study popularity.
func popularityRun(b *bench) error {
	_, err := b.measure("run", "examples/studies/popularity.yaml", "--backend", "sim", "--out", b.newPath(""),
		"--set", "seeds=1", "--set", "sweep={aggregation: [false], workload.q: [0.5], workload.alpha: [0.8]}")
	return err
}
