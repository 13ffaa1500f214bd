package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// mesh generates a sparse network of routers r0, r1, ...: a binary tree, and further links between
// its leaves. It returns the links as pairs of numbers and as a scenario's list.
func mesh(routers, links int) (pairs [][2]int, list string) {
	for i := 1; i < routers; i++ {
		pairs = append(pairs, [2]int{i, (i - 1) / 2})
	}
	for i := routers/2 - 1; len(pairs) < links; i++ {
		pairs = append(pairs, [2]int{i, (i + 7) % routers})
	}
	var texts []string
	for _, p := range pairs {
		texts = append(texts, fmt.Sprintf("[r%d, r%d]", p[0], p[1]))
	}
	return pairs, "[" + strings.Join(texts, ", ") + "]"
}

// startup builds 98 routers, a producer and a consumer with 149 links, sends one request, takes
// it all down and writes the report.
func startup(b *bench) error {
	pairs, list := mesh(98, 147)
	scenario := fmt.Sprintf(`{topology: {links: %s, producers: [r0], consumers: [r97]}, workload: {requests: 1}, policies: [lce]}`, list)
	// The baselines build the same network, in which 98 is the producer and 99 the consumer.
	links := []string{"98-0", "99-97"}
	for _, p := range pairs {
		links = append(links, fmt.Sprintf("%d-%d", p[0], p[1]))
	}
	m, err := b.inTurn(func() (float64, error) {
		runs, c, err := b.run("netns", scenario)
		if err == nil && (len(runs[0].Nodes) != 100 || len(runs[0].Links) != 149) {
			err = fmt.Errorf("the network has %d nodes and %d links", len(runs[0].Nodes), len(runs[0].Links))
		}
		return c.seconds, err
	}, func() (float64, error) {
		c, err := timed("/usr/bin/python3", append([]string{"internal/bench/testdata/mininet_network.py"}, links...)...)
		return c.seconds, err
	}, func() (float64, error) {
		c, err := b.baseline(append([]string{"up"}, links...)...)
		return c.seconds, err
	})
	if err == nil {
		fmt.Printf("  %.2f s: %.1f times as fast as Mininet's %.1f s; idle Go processes take %.2f s\n", m[0], m[1]/m[0], m[1], m[2])
	}
	return err
}

// lab leaves a network up while measure runs, and returns the seconds that it took to come up.
func (b *bench) lab(backend, scenario string, measure func() error) (float64, error) {
	path, err := b.write(scenario)
	if err != nil {
		return 0, err
	}
	name := filepath.Base(b.dir)
	up, err := timed(b.program, "up", path, "--name", name, "--backend", backend)
	if err != nil {
		return 0, err
	}
	measuring := measure()
	_, err = timed(b.program, "down", name)
	return up.seconds, errors.Join(measuring, err)
}

// large measures idle labs of about 100, 1,000 and 1,500 nodes.
func large(b *bench) error {
	// With the producer, 754 routers and 245 consumers make 1,000 nodes.
	_, links := mesh(754, 895)
	var some []string
	for i := range 245 {
		some = append(some, fmt.Sprint("r", i))
	}
	withConsumers := func(list string) string {
		return fmt.Sprintf("{links: %s, producers: [r0], consumers: %s}", links, list)
	}
	for _, topology := range []string{"{name: grid, params: {rows: 7, columns: 7}}", withConsumers("[" + strings.Join(some, ", ") + "]"), withConsumers("all")} {
		var before, after usage
		const idle = 10 * time.Second
		seconds, err := b.lab("netns", "topology: "+topology, func() error {
			time.Sleep(5 * time.Second)
			before = b.usage()
			time.Sleep(idle)
			after = b.usage()
			return nil
		})
		if err != nil {
			return err
		}
		fmt.Printf("  %d nodes: up in %.1f s, %.2f MB of proportional memory per node, %.3f%% of a core when idle\n",
			after.nodes, seconds, after.megabytes/float64(after.nodes), 100*float64(after.cpu-before.cpu)/float64(idle))
	}
	return nil
}

// usage sums over all processes of the build, nodes or not.
type usage struct {
	nodes     int
	megabytes float64
	cpu       time.Duration
}

func (b *bench) usage() (u usage) {
	read := func(path string) string {
		text, _ := os.ReadFile(path) // a process that has ended uses nothing
		return string(text)
	}
	number := func(text string) float64 {
		word, _, _ := strings.Cut(strings.TrimSpace(text), " ")
		n, _ := strconv.ParseFloat(word, 64)
		return n
	}
	processes, _ := filepath.Glob("/proc/[0-9]*")
	for _, dir := range processes {
		if program, _ := os.Readlink(dir + "/exe"); program != b.program {
			continue
		}
		u.nodes += strings.Count(read(dir+"/cmdline"), "fabric:node")
		_, kibibytes, _ := strings.Cut(read(dir+"/smaps_rollup"), "\nPss:")
		u.megabytes += number(kibibytes) * 1024 / 1e6
		threads, _ := filepath.Glob(dir + "/task/*/schedstat")
		for _, thread := range threads {
			u.cpu += time.Duration(number(read(thread)))
		}
	}
	return u
}
