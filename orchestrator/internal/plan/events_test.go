package plan_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/report/results"
)

// after returns the nodes as they are once the changes up to a time are made.
func after(run *plan.Run, at time.Duration) []node.Config {
	all := run.Nodes()
	for i := range all {
		for _, c := range all[i].Changes {
			if c.At <= at && c.Faces != nil {
				all[i].Faces = c.Faces
			}
			if c.At <= at && c.Routes != nil {
				all[i].Routes = *c.Routes
			}
		}
	}
	return all
}

func TestEventsChangeLinksAndRoutes(t *testing.T) {
	run := &plantest.New(t, square+`
events:
  - {at: 4s, link: [b, a], state: up, rate: 1Mbps, loss: 1%}
  - {at: 2s, link: [a, b], state: down}
  - {at: 3s, link: [c, d], state: down}
  - {at: 5s, link: [c, d], state: up}
  - {at: 6s, link: [a, b], delay: 31ms}
`).Runs[0]
	const short, long = "consumer-a a b producer-b", "consumer-a a d c b producer-b"
	for second, want := range []string{short, short, long, "consumer-a nowhere", short, short, long} {
		all := after(run, time.Duration(second)*time.Second)
		way := walk(t, all, 5, func(node int) int32 { return all[node].Routes.Producers[0] })
		wantEqual(t, fmt.Sprint("the route at second ", second), strings.Join(way, " "), want)
		wantEqual(t, "down at both ends", [2]bool{all[0].Faces[0].Down, all[1].Faces[0].Down}, [2]bool{second/2 == 1, second/2 == 1})
	}
	wantEqual(t, "the link in the end", after(run, time.Minute)[1].Faces[0], node.Face{Delay: 31 * time.Millisecond, Rate: 1e6, Loss: 0.01, Queue: 1000})
	wantEqual(t, "the producer's changes", run.Nodes()[4].Changes, nil)
	wantEqual(t, "the third mark", run.Events[2], results.Event{TimeS: 4, Text: "b-a up, rate 1Mbps, loss 1%"})
}

func TestEventsOfOneInstantAreOneChangeInTheLinksTime(t *testing.T) {
	run := plantest.New(t, square+`
workload: {speedup: 4}
events:
  - {at: 2s, router: a, state: restart}
  - {at: 2s, link: [a, b], state: down}
  - {at: 2s, link: [a, consumer-a], loss: 5%}
  - {at: 8s, router: c, state: restart}
`).Runs[0]
	all := run.Nodes()
	if a := all[0].Changes; len(a) != 1 || a[0].At != time.Second/2 || !a[0].Restart || a[0].Routes == nil || !a[0].Faces[0].Down || a[0].Faces[2].Loss != 0.05 {
		t.Errorf("a is told %+v", a)
	}
	wantEqual(t, "c", all[2].Changes, []node.Change{{At: 2 * time.Second, Restart: true}})
	wantEqual(t, "the mark", run.Events[3], results.Event{TimeS: 8, Text: "c restarts"})
}

func TestWiringChangesALinkLive(t *testing.T) {
	run := &plantest.New(t, square).Runs[0]
	all, w := run.Nodes(), run.Wiring()
	toConsumer := func() string {
		faces := w.Toward(5)
		return strings.Join(walk(t, all, 4, func(node int) int32 { return faces[node] }), " ")
	}
	wantEqual(t, "at first", toConsumer(), "producer-b b a consumer-a")
	link, err := w.Link("b", "a")
	if err != nil {
		t.Fatal(err)
	}
	updates, err := w.Change(link, plan.LinkChange{Down: new(true)})
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "once cut", toConsumer(), "producer-b b c d a consumer-a")
	// The ends learn of the link. a and d, which went by a, learn of routes.
	wantEqual(t, "updates", updates, []plan.Update{
		{Node: 0, Faces: w.Faces(0), Routes: &node.Routes{Producers: []int32{1}}},
		{Node: 1, Faces: w.Faces(1)},
		{Node: 3, Routes: &node.Routes{Producers: []int32{0}}},
	})
	if _, err := w.Change(link, plan.LinkChange{Down: new(false), Loss: new(2.0)}); !badinput.Is(err) || !w.Faces(0)[0].Down {
		t.Errorf("a loss of 2 gave %v and %+v", err, w.Faces(0)[0])
	}
	wantEqual(t, "the run", run.Nodes(), all)
}
