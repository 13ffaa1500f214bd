package topo_test

import (
	"fmt"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/topo"
)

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
