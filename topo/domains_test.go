package topo_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

func TestDomains(t *testing.T) {
	n := build(t, topo.Spec{
		Links: links("a-b b-c c-d d-e e-f"), Producers: []string{"a"}, Consumers: []string{"a", "d", "f"},
		Domains: map[string][]string{"west": {"a", "b"}, "east": {"e", "f"}, "middle": {"c"}},
	})
	var got []string
	for _, node := range n.Nodes {
		got = append(got, fmt.Sprint(node.Name, "=", node.Domain, map[bool]string{true: "s"}[node.Stub]))
	}
	// west has a producer, middle has no consumer, and d is not listed, so east is the only stub.
	if want := "a=3 b=3 c=2 d=4 e=1s f=1s producer-a=3 consumer-a=3 consumer-d=4 consumer-f=1s"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
	checkNote(t, n.Notes, "domains: 1 is east (stub), 2 is middle, 3 is west, 4 is the routers not listed (1 of 6)")
}

func TestDomainsReplaceTheNetworksOwn(t *testing.T) {
	for _, node := range build(t, topo.Spec{Name: "transit-stub", Domains: map[string][]string{"core": {"t1"}}}).Nodes {
		if node.Stub || (node.Domain == 1) != strings.HasSuffix(node.Name, "t1") || node.Domain > 2 {
			t.Errorf("got %+v", node)
		}
	}
}

func TestBadDomains(t *testing.T) {
	for _, c := range []struct {
		domains      map[string][]string
		place, cause string
	}{
		{map[string][]string{"west": {"r1", "nowhere"}}, "topology.domains.west[1]: ", "r1, r2, r3"},
		{map[string][]string{"east": {"r2", "r3"}, "west": {"r1", "r2"}}, "topology.domains.west: ", `"r2" is also in the domain "east"`},
		{map[string][]string{"west": {"r1", "r1"}}, "topology.domains.west[1]: ", "listed twice"},
		{map[string][]string{"west": {}}, "topology.domains.west: ", "empty"},
	} {
		_, _, err := topo.Build(topo.Spec{Name: "line", Domains: c.domains}, ".")
		testenv.Refused(t, err, c.place, c.cause)
	}
}

func TestACountOfProducers(t *testing.T) {
	for _, c := range []struct {
		spec        topo.Spec
		count, want string
	}{
		{named("line routers=9"), "1", "r5"},
		{named("line routers=9"), "5", "r5 r1 r9 r3 r7"},
		{named("ring routers=8"), "4", "r1 r5 r3 r7"},
		{named("grid"), "5", "r5 r1 r3 r7 r9"},
		{named("line"), "3", "r2 r1 r3"},
		{topo.Spec{Links: links("x-y a-b b-c"), Consumers: []string{"a"}}, "2", "b a"},
		{topo.Spec{Links: links("1-2 2-3")}, "3", "3"}, // a router's name, not a count
		{topo.Spec{Links: links("7-8 8-9")}, "2", "8 7"},
	} {
		c.spec.Producers = []string{c.count}
		_, filled, err := topo.Build(c.spec, ".")
		testenv.Must(t, err)
		if !slices.Equal(filled.Producers, strings.Fields(c.want)) {
			t.Errorf("%+v has producers at %q, want %s", c.spec, filled.Producers, c.want)
		}
		if got := strings.Join(names(build(t, c.spec), topo.Producer), " "); strings.ReplaceAll(got, "producer-", "") != c.want {
			t.Errorf("%+v has %s", c.spec, got)
		}
	}
	checkNote(t, build(t, topo.Spec{Links: links("1-2 2-3"), Producers: []string{"3"}}).Notes, "not as a count")
	for _, count := range []string{"0", "4", "99999999999999999999"} {
		_, _, err := topo.Build(topo.Spec{Name: "line", Producers: []string{count}}, ".")
		testenv.Refused(t, err, "topology.producers: ", "from 1 to 3")
	}
}

func TestServeIsKeptAsStated(t *testing.T) {
	for _, serve := range []string{"", "split", "all"} {
		if _, filled, err := topo.Build(topo.Spec{Name: "line", Serve: serve}, "."); err != nil || filled.Serve != serve || filled.Domains != nil {
			t.Errorf("serve %q gives %+v, %v", serve, filled, err)
		}
	}
	_, _, err := topo.Build(topo.Spec{Name: "line", Serve: "nearest"}, ".")
	testenv.Refused(t, err, "topology.serve: ", "split, all")
}
