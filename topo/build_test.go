package topo_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo"
)

func TestHostsOfInlineLinks(t *testing.T) {
	for _, c := range []struct {
		spec topo.Spec
		want string
	}{
		{topo.Spec{Links: links("a-b b-c c-d d-e")}, "[producer-c] [consumer-a consumer-e]"},
		{topo.Spec{Links: links("a-b b-c c-a")}, "[producer-a] [consumer-a consumer-b consumer-c]"},
		{topo.Spec{Routers: []string{"a"}}, "[producer-a] [consumer-a]"},
		{topo.Spec{Links: links("a-b"), Producers: []string{"b", "a"}, Consumers: []string{"ALL"}}, "[producer-b producer-a] [consumer-a consumer-b]"},
		{topo.Spec{Links: links("a-b b-edge"), Consumers: []string{"edge"}}, "[producer-b] [consumer-edge]"},
	} {
		n := build(t, c.spec)
		if got := fmt.Sprint(names(n, topo.Producer), names(n, topo.Consumer)); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestWhichShapeWins(t *testing.T) {
	inline := topo.Spec{Links: links("a-b b-c"), Link: topo.Shape{Delay: ms(10), Queue: new(5)}, Access: topo.Shape{Rate: new(units.Rate(1e6))}}
	inline.Links[0].Shape = topo.Shape{Delay: ms(0), Loss: new(units.Fraction(0.5))}
	checkShapes(t, build(t, inline), map[string]string{"a b": "0s unlimited 50% 5", "b c": "10ms unlimited 0% 5", "a consumer-a": "10ms 1Mbps 0% 5"})

	checkShapes(t, build(t, topo.Spec{Name: "cernet2", Link: topo.Shape{Delay: ms(3)}}),
		map[string]string{"Beijing Wuhan": "3ms 10Gbps 0% 1000", "Wuhan consumer-Wuhan": "3ms unlimited 0% 1000"})

	spec := topo.Spec{File: testenv.Write(t, "net", "a b 5ms\nb c 400km\nc d\n")}
	n := build(t, spec)
	checkShapes(t, n, map[string]string{"a b": "5ms unlimited 0% 1000", "b c": "2ms unlimited 0% 1000", "c d": "1ms unlimited 0% 1000"})
	checkNote(t, n.Notes, "1 of 3 links have no delay or distance and take 1ms")
	spec.Link.Delay = ms(9)
	n = build(t, spec)
	checkShapes(t, n, map[string]string{"a b": "5ms unlimited 0% 1000", "b c": "9ms unlimited 0% 1000", "c d": "9ms unlimited 0% 1000"})
	checkNote(t, n.Notes, "1 of 3 links keep the file's delay")
}

func TestFileIsRelativeToTheScenario(t *testing.T) {
	path := testenv.Write(t, "net", "a b\nend\n")
	n, filled, err := topo.Build(topo.Spec{File: "net", MaxSkipped: new(units.Fraction(0.5))}, filepath.Dir(path))
	if err != nil || filled.File != path || filled.Format != "edgelist" {
		t.Fatalf("got %+v, %v", filled, err)
	}
	checkNote(t, n.Notes, `skipped; the first is line 2, "end"`)
}

func TestRefusals(t *testing.T) {
	link := func(l topo.LinkSpec) topo.Spec {
		l.Between = []string{"a", "b"}
		return topo.Spec{Links: []topo.LinkSpec{l}}
	}
	var crowd []string
	for i := range 20_001 {
		crowd = append(crowd, fmt.Sprint(i))
	}
	for _, c := range []struct {
		spec         topo.Spec
		place, cause string
	}{
		{topo.Spec{}, "topology: ", "give a name (cernet2"},
		{topo.Spec{Name: "line", Links: links("a-b")}, "topology.links: ", "keep one"},
		{topo.Spec{Name: "line", Format: "gml"}, "topology.format: ", "belongs to a file"},
		{topo.Spec{Links: links("a-b"), Params: map[string]string{"depth": "1"}}, "topology.params: ", "built-in"},
		{named("exodos"), "topology.name: ", `did you mean "exodus"`},
		{named("cernet2 depth=2"), "topology.params.depth: ", "takes no parameters"},
		{named("tree dept=2"), "topology.params.dept: ", `did you mean "depth"`},
		{named("ring routers=2"), "topology.params.routers: ", "from 3 to 20000"},
		{named("line routers=2.5"), "topology.params.routers: ", "whole number"},
		{named("three-tier pc_nodes=2"), "topology.params.pc_nodes: ", "true or false"},
		{named("transit-stub stub_density=2"), "topology.params.stub_density: ", "from 0 to 1"},
		{named("transit-stub producers=56"), "topology.params.producers: ", "55 or fewer"},
		{named("tree depth=64 fanout=20000"), "topology.params: ", "routers; the limit is 20000"},
		{named("transit-stub stub_routers=1000"), "topology.params: ", "links; the limit is 200000"},
		{named("three-tier pcs=1000000 pc_nodes=true"), "topology.params: ", "nodes; the limit is 60000"},
		{topo.Spec{Routers: crowd}, "topology.routers[20000]: ", "limit of 20000"},
		{topo.Spec{File: "missing.gml"}, "missing.gml: ", "check the path"},
		{topo.Spec{File: testenv.Write(t, "net", "")}, "net: ", "is empty"},
		{topo.Spec{Links: links("a-b b-b")}, "topology.links[1]: ", "to itself"},
		{topo.Spec{Links: links("a-b b-a")}, "topology.links[1]: ", "already joined by links[0]"},
		{topo.Spec{Links: links("a-b-c")}, "topology.links[0]: ", "two routers, not 3"},
		{topo.Spec{Links: links("a-")}, "topology.links[0]: ", "name is empty"},
		{topo.Spec{Links: links("a-\xff")}, "topology.links[0]: ", "no character"},
		{link(topo.LinkSpec{Weight: new(0.0)}), "topology.links[0].weight: ", "out of range"},
		{link(topo.LinkSpec{Shape: topo.Shape{Queue: new(0)}}), "topology.links[0].queue: ", "write 1 to"},
		{topo.Spec{Name: "line", Link: topo.Shape{Delay: ms(3_600_001)}}, "topology.link.delay: ", "0ms to 1h"},
		{topo.Spec{Name: "cernet2", Producers: []string{"Bejing"}}, "topology.producers: ", `did you mean "Beijing"`},
		{topo.Spec{Name: "line", Consumers: []string{"r1", "r1"}}, "topology.consumers[1]: ", "listed twice"},
		{topo.Spec{Name: "line", Consumers: []string{}}, "topology.consumers: ", "empty"},
		{topo.Spec{Links: links("a-b c-d")}, "topology.consumers: ", "consumer-c has no path to producer-a"},
		{topo.Spec{Links: links("a-b c-d"), Producers: []string{"a", "d"}, Consumers: []string{"b"}}, "topology.consumers: ", "consumer-b has no path to producer-d"},
		{topo.Spec{File: testenv.Write(t, "net", "a b\nb c\nx y\n"), Consumers: []string{"x"}}, "topology.consumers: ", "no path to the largest part"},
		{topo.Spec{Links: []topo.LinkSpec{{Between: []string{"a", "producer-a"}}}}, "topology.producers: ", "rename that router"},
	} {
		_, _, err := topo.Build(c.spec, ".")
		testenv.Refused(t, err, c.place, c.cause)
	}
}
