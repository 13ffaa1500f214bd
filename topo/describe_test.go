package topo_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

func TestManyPartsGiveAWarning(t *testing.T) {
	var pairs strings.Builder
	for i := range 24 {
		fmt.Fprintf(&pairs, "a%d b%[1]d\n", i)
	}
	path := testenv.Write(t, "net", pairs.String())
	for _, notes := range [][]string{describe(t, path).Notes, build(t, topo.Spec{File: path}).Notes} {
		checkNote(t, notes, "\nwarning: the network is in 24 disconnected parts")
	}
	if notes := describe(t, testenv.Write(t, "net", "a b\nb c\nx y\n")).Notes; strings.Contains(fmt.Sprint(notes), "warning") {
		t.Errorf("one stray link gives %q", notes)
	}
}

// A resolved scenario states its format, which must keep opening a file that detection refuses.
func TestAStatedFormatIsKept(t *testing.T) {
	spec := topo.Spec{File: testenv.Write(t, "net", "4 3\n0 1\n1 2\n2 3\n"), Format: "edgelist"}
	if _, filled, err := topo.Build(spec, "."); err != nil || filled.Format != "edgelist" {
		t.Errorf("got %+v, %v", filled, err)
	}
}

func TestDescribe(t *testing.T) {
	got := describe(t, testenv.Write(t, "net", "x y\nw x\na b\nb c\nc d\nb d\nd e\n"))
	summary := fmt.Sprint(got.Routers, got.Links, got.Components, got.Largest, got.Diameter, got.Edge, got.MinDegree, got.MeanDegree, got.MaxDegree)
	if summary != "8 7 2 5 3 2 1 1.75 3" || got.Center != "b" || got.Format != "edgelist" {
		t.Errorf("got %+v", got)
	}
	checkNote(t, got.Notes, "2 disconnected parts; a run takes the largest, with 5 of 8 routers")

	_, err := topo.Describe("cernet", "")
	testenv.Refused(t, err, `did you mean "cernet2"`)
	_, err = topo.Describe(testenv.Write(t, "net", "a b"), "grapml")
	testenv.Refused(t, err, `did you mean "graphml"`)
	testenv.Refused(t, got.Export(nil, "png"), "graphml, dot")
}
