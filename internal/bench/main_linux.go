// Command bench measures the figures of docs/performance.md, each in turn with its baseline. Run
// it as root, from the top of the checkout, on an idle machine:
//
//	go run ./internal/bench [-rounds N] [-against PATH] [ROW...]
//
// The baselines are the programs in testdata.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

type row struct {
	name    string
	measure func(*bench) error
}

func main() {
	log.SetFlags(0)
	against := flag.String("against", "", "compare the rows router, sim and trace with the cachenet binary at this `path`")
	rounds := flag.Int("rounds", 3, "how often each figure is measured; the median is reported")
	flag.Parse()
	if err := run(flag.Args(), *against, *rounds); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(wanted []string, against string, rounds int) error {
	if rounds < 1 {
		return fmt.Errorf("-rounds must be at least 1, not %d", rounds)
	}
	rows := []row{
		{"startup", startup}, {"router", router}, {"crossing", crossing}, {"rate", highestRate}, {"dilation", dilation},
		{"sim", simulator}, {"trace", traceReplay}, {"jobs", jobs}, {"python", python}, {"growth", growth}, {"large", large}, {"docker", containers},
		{"producers", manyProducers}, {"events", manyEvents}, {"runs", manyRuns}, {"sweep", largeSweep}, {"popularity", popularityRun},
	}
	if against != "" {
		if _, err := exec.LookPath(against); err != nil {
			return fmt.Errorf("-against must name a cachenet binary: %w", err)
		}
		rows = []row{{"router", router}, {"sim", simulator}, {"trace", traceReplay}}
	}
	var names []string
	for _, r := range rows {
		names = append(names, r.name)
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("cannot measure %q; give flags first, and choose rows from %s", name, strings.Join(names, ", "))
		}
	}
	b, err := newBench(against, rounds)
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	for _, r := range rows {
		if len(wanted) == 0 || slices.Contains(wanted, r.name) {
			fmt.Println(r.name)
			if err := r.measure(b); err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
		}
	}
	return nil
}
