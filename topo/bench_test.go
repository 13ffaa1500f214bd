package topo_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/topo"
)

// BenchmarkLarge reads 10,000 routers with 20,000 random links, and gives each a consumer.
func BenchmarkLarge(b *testing.B) {
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 1))
	for r := 1; r < 10_000; r++ {
		for range 2 {
			fmt.Fprintf(&text, "r%d r%d %dms\n", r, random.IntN(r), 1+random.IntN(20))
		}
	}
	spec := topo.Spec{File: filepath.Join(b.TempDir(), "net"), Consumers: []string{"all"}}
	if err := os.WriteFile(spec.File, []byte(text.String()), 0o600); err != nil {
		b.Fatal(err)
	}
	n, filled, err := topo.Build(spec, ".")
	if err != nil {
		b.Fatal(err)
	}
	run := func(name string, work func() error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := work(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("build", func() error { _, _, err := topo.Build(filled, "."); return err })
	run("build and find the center", func() error { _, _, err := topo.Build(spec, "."); return err })
	run("routes", func() error { n.ShortestPaths(10_000, nil); return nil })
	run("betweenness", func() error { _, err := n.Centrality("betweenness"); return err })
}
