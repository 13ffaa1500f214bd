package traffic_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/cachenet/cachenet/traffic"
)

// Two consumers ask for 1,000 objects of three chunks each, with Zipf popularity.
func Example() {
	catalog := traffic.Catalog{
		Objects: new(int64(1000)),
		Size:    &traffic.Sizes{Mean: new(traffic.Size(2500))},
		Chunk:   new(traffic.Size(1000)),
	}
	workload := traffic.Workload{
		Popularity: traffic.Popularity{Alpha: new(1.0)},
		Arrivals:   "constant",
		Rate:       new(10.0),
		Duration:   new(traffic.Duration(400 * time.Millisecond)),
	}
	consumers := []traffic.Consumer{{Name: "east"}, {Name: "west"}}
	source, err := traffic.Open(context.Background(), catalog, workload, "", consumers, nil)
	if err != nil {
		log.Fatal(err)
	}

	const seed = 7
	stream := source.Stream(seed)
	var r traffic.Request
	for stream.Next(&r) {
		fmt.Printf("%v: %s asks for object %d in %d chunks\n", r.At, consumers[r.Consumer].Name, r.Object, r.Chunks())
	}
	if err := stream.Err(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0s: east asks for object 24 in 3 chunks
	// 100ms: east asks for object 54 in 3 chunks
	// 200ms: west asks for object 1 in 3 chunks
	// 300ms: west asks for object 99 in 3 chunks
}

// In a closed loop, each user pauses after an answer and then asks again.
func ExampleSource_Loops() {
	pause := traffic.Duration(2 * time.Second)
	workload := traffic.Workload{Arrivals: "closed", Gap: &traffic.Interval{Min: pause, Max: pause}, Requests: new(int64(4))}
	consumers := []traffic.Consumer{{Name: "campus", Users: 3}, {Name: "home", Users: 1}}
	source, err := traffic.Open(context.Background(), traffic.Catalog{}, workload, "", consumers, nil)
	if err != nil {
		log.Fatal(err)
	}
	loops := source.Loops(1)
	for i, consumer := range consumers {
		var pauses []time.Duration
		for r := new(traffic.Request); loops.Next(i, r); {
			pauses = append(pauses, r.At)
		}
		fmt.Printf("%s: %d at a time, after pauses of %v\n", consumer.Name, loops.Outstanding(i), pauses)
	}
	// Output:
	// campus: 3 at a time, after pauses of [2s 2s 2s]
	// home: 1 at a time, after pauses of [2s]
}

// 90% of the requests go to 100 of the objects, so a cache of 50 can answer at most 45%.
func ExampleSource_Bounds() {
	ctx := context.Background()
	workload := traffic.Workload{
		Kind:       "pareto",
		Popularity: traffic.Popularity{Share: new(traffic.Fraction(0.9)), Popular: &traffic.Portion{Objects: 100}},
	}
	source, err := traffic.Open(ctx, traffic.Catalog{}, workload, "", []traffic.Consumer{{Name: "home"}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	const chunks, inBytes, oneCache = 50, false, true
	bounds, err := source.Bounds(ctx, chunks, inBytes, oneCache)
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range bounds {
		if b.Name == "best_fixed" {
			fmt.Printf("%.2f\n", b.HitRatio)
		}
	}
	// Output: 0.45
}
