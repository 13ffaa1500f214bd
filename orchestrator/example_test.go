package orchestrator_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
)

// Load a scenario, change a key, run it and look at the results.
func Example() {
	s, err := orchestrator.Load("cernet2")
	if err != nil {
		log.Fatal(err)
	}
	if err := s.Set("policies", "[none, lce]"); err != nil {
		log.Fatal(err)
	}
	results, err := orchestrator.Run(context.Background(), s, orchestrator.Options{Backend: orchestrator.Sim})
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range results.Runs {
		fmt.Println(run.Label, "has hits:", run.Summary.CacheHits > 0)
	}
	// Output:
	// none has hits: false
	// lce has hits: true
}

// Build a scenario key by key. Each of ten objects misses once in a cache that holds them all.
func ExampleNewScenario() {
	s, err := orchestrator.NewScenario("one-cache")
	if err != nil {
		log.Fatal(err)
	}
	for _, set := range [][2]string{
		{"topology.routers", "[r1]"},
		{"catalog.objects", "10"},
		{"workload", "{alpha: 0, arrivals: sequential, requests: 1000}"},
		{"cache.size", "10"},
		{"policies", "[lce]"},
	} {
		if err := s.Set(set[0], set[1]); err != nil {
			log.Fatal(err)
		}
	}
	results, err := orchestrator.Run(context.Background(), s, orchestrator.Options{Backend: orchestrator.Sim})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(*results.Runs[0].Summary.HitRatio)
	// Output: 0.99
}

func ExampleCheck() {
	s, err := orchestrator.Parse("pair.yaml", []byte("topology: {name: cernet2}\npolicies: [lce, lcd]\nseeds: 2"), ".")
	if err != nil {
		log.Fatal(err)
	}
	outline, err := orchestrator.Check(context.Background(), s, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d routers, %q\n", outline.Routers, outline.Runs)
	// Output: 20 routers, ["lce seed 1" "lce seed 2" "lcd seed 1" "lcd seed 2"]
}

// Run one shard of three into a folder, and read it back.
func ExampleRead() {
	dir, err := os.MkdirTemp("", "shard")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	s, err := orchestrator.Load("sweep")
	if err != nil {
		log.Fatal(err)
	}
	options := orchestrator.Options{Backend: orchestrator.Sim, Out: dir, Shard: orchestrator.Shard{Index: 1, Count: 3}}
	if _, err := orchestrator.Run(context.Background(), s, options); err != nil {
		log.Fatal(err)
	}
	results, err := orchestrator.Read(dir)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(results.Runs), "runs,", len(results.Missing()), "missing")
	// Output: 6 runs, 12 missing
}

// firstBelow keeps a chunk only in the first cache on its way down.
type firstBelow struct{ policy.Base }

func (firstBelow) Keep(_ *policy.Interest, data *policy.Data) bool { return data.Above == 0 }

// Run a policy of your own. To emulate it too, give the same registry to Reenter.
func Example_ownPolicy() {
	policies := policy.Builtin()
	err := policies.Add(policy.Definition{
		Name: "first-below",
		New:  func(*policy.Node, policy.Values) policy.Policy { return firstBelow{} },
	})
	if err != nil {
		log.Fatal(err)
	}
	s, err := orchestrator.Parse("mine", []byte("topology: {name: cernet2}\npolicies: [first-below, lcd]"), ".")
	if err != nil {
		log.Fatal(err)
	}
	results, err := orchestrator.Run(context.Background(), s, orchestrator.Options{Backend: orchestrator.Sim, Policies: policies})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the same as lcd:", results.Runs[0].Summary.CacheHits == results.Runs[1].Summary.CacheHits)
	// Output: the same as lcd: true
}
