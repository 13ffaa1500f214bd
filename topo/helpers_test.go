package topo_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo"
)

// build also checks what every network promises, and that the filled spec builds it again.
func build(t *testing.T, spec topo.Spec) *topo.Network {
	t.Helper()
	n, filled, err := topo.Build(spec, ".")
	if err != nil {
		t.Fatal(err)
	}
	again, _, err := topo.Build(filled, "elsewhere")
	if err != nil || !reflect.DeepEqual(again.Nodes, n.Nodes) || !reflect.DeepEqual(again.Links, n.Links) {
		t.Fatalf("the filled spec %+v builds another network (%v)", filled, err)
	}
	if all := slices.Concat(names(n, topo.Router), names(n, topo.Producer), names(n, topo.Consumer)); len(slices.Compact(slices.Sorted(slices.Values(all)))) != len(n.Nodes) {
		t.Fatalf("names repeat in %q", all)
	}
	if len(names(n, topo.Producer)) == 0 || len(names(n, topo.Consumer)) == 0 {
		t.Fatal("a producer or a consumer is missing")
	}
	for p, producer := range n.Nodes {
		if producer.Role != topo.Producer {
			continue
		}
		link, _ := n.ShortestPaths(p, nil)
		for c, consumer := range n.Nodes {
			if consumer.Role == topo.Consumer && link[c] < 0 {
				t.Fatalf("%s has no route to %s", consumer.Name, producer.Name)
			}
		}
	}
	return n
}

func names(n *topo.Network, role topo.Role) (list []string) {
	for _, node := range n.Nodes {
		if node.Role == role {
			list = append(list, node.Name)
		}
	}
	return list
}

func index(t *testing.T, n *topo.Network, name string) int {
	t.Helper()
	i := slices.IndexFunc(n.Nodes, func(node topo.Node) bool { return node.Name == name })
	if i < 0 {
		t.Fatalf("there is no node %q", name)
	}
	return i
}

func between(t *testing.T, n *topo.Network, a, b string) int {
	t.Helper()
	x, y := index(t, n, a), index(t, n, b)
	i := slices.IndexFunc(n.Links, func(l topo.Link) bool { return l.A == x && l.B == y || l.A == y && l.B == x })
	if i < 0 {
		t.Fatalf("there is no link between %s and %s", a, b)
	}
	return i
}

// checkShapes compares links, each "a b", with "delay rate loss queue".
func checkShapes(t *testing.T, n *topo.Network, want map[string]string) {
	t.Helper()
	for ends, shape := range want {
		a, b, _ := strings.Cut(ends, " ")
		l := n.Links[between(t, n, a, b)]
		if got := fmt.Sprint(units.Duration(l.Delay), units.Rate(l.Rate), units.Fraction(l.Loss), l.Queue); got != shape {
			t.Errorf("link %s is %s, want %s", ends, got, shape)
		}
	}
}

// links reads "a-b b-c".
func links(list string) (specs []topo.LinkSpec) {
	for pair := range strings.FieldsSeq(list) {
		specs = append(specs, topo.LinkSpec{Between: strings.Split(pair, "-")})
	}
	return specs
}

// named reads "tree depth=2 fanout=3".
func named(text string) topo.Spec {
	words := strings.Fields(text)
	spec := topo.Spec{Name: words[0], Params: map[string]string{}}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(word, "=")
		spec.Params[key] = value
	}
	return spec
}

func ms(n time.Duration) *units.Duration { return new(units.Duration(n * time.Millisecond)) }

func describe(t *testing.T, nameOrFile string) *topo.Description {
	t.Helper()
	d, err := topo.Describe(nameOrFile, "")
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func checkNote(t *testing.T, notes []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(notes, "\n"), part) {
		t.Errorf("no note says %q: %q", part, notes)
	}
}
