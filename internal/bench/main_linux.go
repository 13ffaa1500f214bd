// Command bench measures the figures of docs/performance.md, each in turn with its baseline. Run
// it as root, from the top of the checkout, on an idle machine:
//
//	go run ./internal/bench [ROW...]
//
// The baselines and Kdl.graphml are found under $CACHENET_TESTDATA.
package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
)

type row struct {
	name    string
	measure func(*bench) error
}

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("bench: ", err)
	}
}

func run(wanted []string) error {
	rows := []row{
		{"startup", startup}, {"router", router}, {"crossing", crossing}, {"rate", highestRate},
		{"sim", simulator}, {"jobs", jobs}, {"growth", growth}, {"large", large}, {"docker", containers},
	}
	var names []string
	for _, r := range rows {
		names = append(names, r.name)
	}
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no row %q; choose from %s", name, strings.Join(names, ", "))
		}
	}
	b, err := newBench()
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
