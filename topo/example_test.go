package topo_test

import (
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/cachenet/cachenet/topo"
)

// This example reads a topology file, and follows the route from the consumer to the producer before
// and after a link fails. The file has the links Oslo-Bergen (5 ms), Bergen-Stavanger (2 ms) and
// Oslo-Stavanger (9 ms). An access link takes 1 ms.
func Example() {
	spec := topo.Spec{File: "norway.csv", Producers: []string{"Oslo"}, Consumers: []string{"Stavanger"}}
	network, _, err := topo.Build(spec, "testdata")
	if err != nil {
		log.Fatal(err)
	}
	producer := slices.IndexFunc(network.Nodes, func(n topo.Node) bool { return n.Role == topo.Producer })
	consumer := slices.IndexFunc(network.Nodes, func(n topo.Node) bool { return n.Role == topo.Consumer })

	printRoute := func(down []bool) {
		link, cost := network.ShortestPaths(producer, down)
		for at := consumer; link[at] >= 0; at = network.Links[link[at]].Other(at) {
			fmt.Print(network.Nodes[at].Name, " > ")
		}
		fmt.Printf("%s: %g ms\n", network.Nodes[producer].Name, cost[consumer])
	}
	printRoute(nil)

	down := make([]bool, len(network.Links))
	down[0] = true // Oslo-Bergen
	printRoute(down)
	// Output:
	// consumer-Stavanger > Stavanger > Bergen > Oslo > producer-Oslo: 9 ms
	// consumer-Stavanger > Stavanger > Oslo > producer-Oslo: 11 ms
}

func ExampleBuild() {
	network, _, err := topo.Build(topo.Spec{
		Links: []topo.LinkSpec{
			{Between: []string{"a", "b"}},
			{Between: []string{"b", "c"}, Shape: topo.Shape{Loss: new(topo.Fraction(0.01))}},
		},
		Link:      topo.Shape{Delay: new(topo.Duration(10 * time.Millisecond)), Rate: new(topo.Rate(100e6))},
		Access:    topo.Shape{Delay: new(topo.Duration(2 * time.Millisecond))},
		Producers: []string{"a"},
		Consumers: []string{"c"},
	}, "")
	if err != nil {
		log.Fatal(err)
	}
	for _, l := range network.Links {
		fmt.Println(network.Nodes[l.A].Name, network.Nodes[l.B].Name, l.Delay, topo.Rate(l.Rate), l.Loss)
	}
	// Output:
	// a b 10ms 100Mbps 0
	// b c 10ms 100Mbps 0.01
	// a producer-a 2ms 100Mbps 0
	// c consumer-c 2ms 100Mbps 0
}

func ExampleNetwork_Centrality() {
	network, _, err := topo.Build(topo.Spec{Name: "line", Params: map[string]string{"routers": "3"}}, "")
	if err != nil {
		log.Fatal(err)
	}
	scores, err := network.Centrality("betweenness")
	if err != nil {
		log.Fatal(err)
	}
	for i, node := range network.Nodes {
		fmt.Println(node.Name, scores[i])
	}
	// Output:
	// r1 3
	// r2 4
	// r3 3
	// producer-r3 0
	// consumer-r1 0
}
