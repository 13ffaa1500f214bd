package orchestrator_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/traffic"
)

func tuneWith(ctx context.Context, t *testing.T, text, goalText string, o orchestrator.TuneOptions) (*report.Tuning, error) {
	t.Helper()
	s, err := orchestrator.Parse("test", []byte(text), ".")
	testenv.Must(t, err)
	goal, err := report.ParseGoal(goalText)
	testenv.Must(t, err)
	return orchestrator.Tune(ctx, s, goal, o)
}

func tuned(t *testing.T, text, goal string) *report.Tuning {
	t.Helper()
	tuning, err := tuneWith(t.Context(), t, text, goal, orchestrator.TuneOptions{})
	testenv.Must(t, err)
	t.Log(tuning.Answer(), tuning.Findings, tuning.Runs, "runs")
	return tuning
}

// rerun simulates the winner's scenario.
func rerun(t *testing.T, tuning *report.Tuning) []report.Run {
	t.Helper()
	s, err := orchestrator.Parse("best", []byte(tuning.Scenario), t.TempDir())
	testenv.Must(t, err)
	results, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim})
	testenv.Must(t, err)
	return results.Runs
}

const oneRouter = "topology: {links: [[a, b]], producers: [a], consumers: [b]}\n"

func TestTuneAgreesWithChe(t *testing.T) {
	const objects, alpha, goal = 5000, 0.8, 0.4
	// Che: an object is cached if it was requested within a time T, the same for all objects.
	var sum, size float64
	for rank := 1.0; rank <= objects; rank++ {
		sum += math.Pow(rank, -alpha)
	}
	for time, hits := 300.0, 0.0; hits < goal; time *= 1.002 {
		hits, size = 0, 0
		for rank := 1.0; rank <= objects; rank++ {
			share := math.Pow(rank, -alpha) / sum
			cached := 1 - math.Exp(-share*time)
			hits, size = hits+share*cached, size+cached
		}
	}
	tuning := tuned(t, oneRouter+"cache: {at: b}\npolicies: [lce]\ncatalog: {objects: 5000}\nworkload: {rate: 1, warmup: 2000, requests: 20000}", "hit_ratio>=40%")
	t.Log("Che:", size)
	testenv.Near(t, "the total", float64(*tuning.Total), size, 0.05*size)
	if !tuning.Reached || !tuning.Checked || *tuning.Value < goal || tuning.Unit != "chunks" || tuning.Label != "lce" {
		t.Errorf("got %+v", tuning)
	}
	// The search takes the seeds 1 to 20 for its 400,000 requests.
	var mean float64
	runs := rerun(t, tuning)
	for _, run := range runs {
		if mean += *run.Summary.HitRatio / float64(len(runs)); run.Seed <= 20 {
			t.Errorf("the check uses seed %d, as the search did", run.Seed)
		}
	}
	testenv.Near(t, "best.yaml's hit ratio", mean, *tuning.Value, 1e-12)
}

// depths gives each request's place in a list of the objects by last use, from 1, or 0 if it is new.
// An LRU cache hits if it is at least that large.
type depths []uint16

func (d *depths) of(object uint64) int {
	place := slices.Index(*d, uint16(object))
	if place < 0 {
		*d = slices.Insert(*d, 0, uint16(object))
		return 0
	}
	copy((*d)[1:], (*d)[:place])
	(*d)[0] = uint16(object)
	return place + 1
}

// The grid is worked out by a model of its own on the search's requests: a hit at the edge takes one
// hop, one at the parent two, and the producer is five away.
func TestTuneComesNearAnExhaustiveGrid(t *testing.T) {
	const text = `
topology: {links: [[far, near], [near, parent], [parent, e1], [parent, e2]], producers: [far], consumers: [e1, e2]}
catalog: {objects: 600}
workload: {rate: 0.01, warmup: 2000, requests: 20000}
cache: {size: 100, at: [parent, e1, e2]}
policies: [lce]
`
	const seeds, objects, mostAtEdge, step, goal = 20, 600, 120, 4, 2.5
	source, err := traffic.Open(t.Context(), traffic.Catalog{Objects: new(int64(objects))},
		traffic.Workload{Warmup: traffic.Extent{Requests: 2000}, Requests: new(int64(20000))}, "", make([]traffic.Consumer, 2), nil)
	testenv.Must(t, err)
	// saved[e][c] is the hops saved by edge caches of e × step chunks and a parent of c.
	var saved [mostAtEdge/step + 1][objects + 1]float64
	for seed := range uint64(seeds) {
		var edges [2]depths
		var parents [len(saved)]depths
		var r traffic.Request
		for stream := source.Stream(seed + 1); stream.Next(&r); {
			depth := edges[r.Consumer].of(r.Object)
			for e := range saved {
				if depth > 0 && depth <= e*step {
					if r.Counted {
						saved[e][0] += 4
					}
				} else if c := parents[e].of(r.Object); c > 0 && r.Counted {
					saved[e][c] += 3
				}
			}
		}
	}
	smallest, fewestHops := math.MaxInt, math.Inf(1)
	for e := range saved {
		for c, hops := 0, 5.0; c <= objects; c++ {
			if hops -= saved[e][c] / (seeds * 20000); hops <= goal {
				smallest = min(smallest, 2*e*step+c)
			}
			if 2*e*step+c == 300 {
				fewestHops = min(fewestHops, hops)
			}
		}
	}
	t.Log("the grid:", smallest, "chunks;", fewestHops, "hops")
	sized, divided := tuned(t, text, "mean_hops<=2.5"), tuned(t, text, "min mean_hops")
	testenv.Near(t, "the smallest total", float64(*sized.Total), float64(smallest), 0.02*float64(smallest))
	testenv.Near(t, "the fewest hops", *divided.Value, fewestHops, 0.005*fewestHops)
	if !sized.Reached || *divided.Total != 300 {
		t.Errorf("reached is %v, and the budget of 300 became %d", sized.Reached, *divided.Total)
	}
	// Even a grid of only 25 by 25 sizes has ten times the runs.
	if most := 25 * 25 * seeds / 10; max(sized.Runs, divided.Runs) > most {
		t.Errorf("the searches took %d and %d runs, want at most %d", sized.Runs, divided.Runs, most)
	}
}

const smallTree = `
topology: {links: [[parent, e1], [parent, e2]], producers: [parent], consumers: [e1, e2]}
catalog: {objects: 100}
workload: {rate: 1, warmup: 200, requests: 300}
cache: {size: 10}
`

func TestTuneChangesParametersAndDropsPoorPolicies(t *testing.T) {
	// Each copy of an object is cached sooner, the higher p is. The caches hold everything.
	tuning := tuned(t, strings.Replace(smallTree, "size: 10", "size: 200", 1)+"policies: [none, {name: fix, p: 0.01}, {name: fix, p: 0.02, label: FIX}]", "max hit_ratio")
	if tuning.Label != "fix p=1" || tuning.Changed["p"] != "1" || !tuning.Policies[0].Dropped || *tuning.Total != 600 {
		t.Errorf("got %+v", tuning)
	}
	if !strings.Contains(tuning.Table(), "FIX (p=1)") {
		t.Errorf("the table hides a changed parameter:\n%s", tuning.Table())
	}
}

func TestTuneGivesTheSameAnswerWithAnyNumberOfJobs(t *testing.T) {
	text := smallTree + "policies: [lcd, mpc]\nevents: [{at: 250s, link: [parent, e1], state: down}, {at: 300s, link: [parent, e1], state: up}]"
	text = strings.Replace(text, "producers:", "link: {loss: 2%, delay: 200ms}, producers:", 1)
	one, err := tuneWith(t.Context(), t, text, "hit_ratio>=0.5", orchestrator.TuneOptions{Jobs: 1})
	testenv.Must(t, err)
	many, err := tuneWith(t.Context(), t, text, "hit_ratio>=0.5", orchestrator.TuneOptions{Jobs: 7})
	testenv.Must(t, err)
	if !reflect.DeepEqual(one, many) || !one.Reached || !strings.Contains(fmt.Sprint(one.Warnings), "Some requests failed") {
		t.Errorf("one job gave %+v, and seven %+v", one, many)
	}
}

func TestTuneAtTheEndsOfTheRange(t *testing.T) {
	// Of 100 uniform requests for 100 objects, 100 × (1 - 0.99^100) are the first for their object.
	text := oneRouter + "policies: [none, {name: lce, eviction: lirs}]\ncatalog: {objects: 100}\nworkload: {alpha: 0, rate: 0.01, requests: 100}"
	tuning := tuned(t, text, "hit_ratio>=0.5")
	testenv.Near(t, "the ceiling", *tuning.Ceiling, math.Pow(0.99, 100), 0.02)
	if tuning.Reached || tuning.Total != nil || tuning.Scenario != "" || tuning.Label != "lce" || !strings.HasPrefix(tuning.Answer(), "The cold start keeps") ||
		!strings.Contains(fmt.Sprint(tuning.Findings), "--set workload.warmup=100.") {
		t.Errorf("got %+v", tuning)
	}
	// The advice works, and the winner comes with the report's warning.
	tuning = tuned(t, strings.Replace(text, "requests: 100", "requests: 100, warmup: 100", 1), "hit_ratio>=0.75")
	if !tuning.Reached || !strings.Contains(fmt.Sprint(tuning.Warnings), "had not settled") {
		t.Errorf("got %+v", tuning)
	}
	// Caches that hold everything are reported as they are, even where they do worse than the winner.
	tuning = tuned(t, oneRouter+"policies: [lce]\ncatalog: {objects: 100}\nworkload: {alpha: 0, rate: 0.01, requests: 100}", "hit_ratio<=0.1")
	testenv.Near(t, "the ceiling", *tuning.Ceiling, math.Pow(0.99, 100), 0.02)
	tuning = tuned(t, oneRouter+"policies: [lce]\ncache: {size: 5}\ncatalog: {objects: 100}\nworkload: {requests: 100}", "evictions>=10")
	if !tuning.SmallerIsBetter || !strings.HasPrefix(tuning.Answer(), "The search found no caches") {
		t.Errorf("got %+v", tuning)
	}
	if tuning = tuned(t, text, "producer_interests<=100"); !tuning.Reached || *tuning.Total != 0 || *tuning.Value != 100 {
		t.Errorf("got %+v", tuning)
	}
}

// One object that is requested at the rate r, and kept for a lifetime T, has the hit ratio rT / (1 + rT).
func TestTunesCeilingHoldsWithALifetime(t *testing.T) {
	text := oneRouter + "policies: [{name: lce, eviction: 2q}]\ncatalog: {objects: 10, ttl: 30s}\nworkload: {alpha: 0, rate: 1, warmup: 100, requests: 1000}"
	tuning := tuned(t, text, "hit_ratio>=0.8")
	testenv.Near(t, "the ceiling", *tuning.Ceiling, 0.75, 0.005)
	if tuning.Reached || !strings.Contains(tuning.Answer(), "No cache reaches hit_ratio>=0.8: even with caches that hold everything, under lce (eviction=2q)") {
		t.Errorf("got %+v", tuning)
	}
}

// loops is a trace of 900 requests, which go round first objects 600 times and then round later ones.
// An LRU cache hits only if it holds a whole loop.
func loops(t *testing.T, first, later int) string {
	var lines strings.Builder
	for i := range 900 {
		if i < 600 {
			fmt.Fprintln(&lines, 1+i%first)
		} else {
			fmt.Fprintln(&lines, 1+i%later)
		}
	}
	return fmt.Sprintf("%scache: {at: b}\npolicies: [lce]\nworkload: {file: %q, format: ids, arrivals: sequential}", oneRouter, testenv.Write(t, "loops.txt", lines.String()))
}

func TestTuneChecksOnALaterPartOfATrace(t *testing.T) {
	for _, row := range []struct {
		first, later int
		goal         string
		reached      bool
		checked      bool
		total        int64
		value, whole float64
		says         string
	}{
		{10, 10, "hit_ratio>=0.9", true, true, 10, 1, 890.0 / 900, "98.89% on the whole trace, and 100.00% on the last third"},
		// With ten chunks, only the first ten of the last 300 requests hit.
		{10, 20, "hit_ratio>=0.9", true, false, 20, 290.0 / 300, 880.0 / 900, "first chose lce with 10 chunks, which gives 66.67% on the whole trace"},
		// The last third has 90 new objects, so no cache gives it more than 70%.
		{10, 100, "hit_ratio>=0.8", false, true, 10, 10.0 / 300, 600.0 / 900, "misses hit_ratio>=0.8 on the whole trace and on its last third"},
		{10, 100, "hit_ratio>=0.6", true, false, 100, 210.0 / 300, 800.0 / 900, "gives 3.33% on the last third"},
		// The first two thirds allow 90%, and the whole trace 93.3%.
		{60, 60, "hit_ratio>=0.92", true, false, 60, 1, 840.0 / 900, "first two thirds even caches that hold everything give only 90.00%"},
		// The ten new objects of the last third count three times.
		{10, 20, "producer_interests<=100", true, false, 20, 3 * 10, 20, "(10.00 there, times 3.00 "},
	} {
		out := t.TempDir()
		tuning, err := tuneWith(t.Context(), t, loops(t, row.first, row.later), row.goal, orchestrator.TuneOptions{Out: out})
		testenv.Must(t, err)
		if tuning.Reached != row.reached || tuning.Checked != row.checked || *tuning.Total != row.total || *tuning.Value != row.value || *tuning.WholeTrace != row.whole ||
			!strings.Contains(fmt.Sprint(tuning.Answer(), tuning.Findings), row.says) || strings.HasPrefix(tuning.Answer(), "Use ") != row.reached {
			t.Errorf("%+v: got %s %+v", row, tuning.Answer(), tuning)
		}
		if curve := tuning.Policies[0].Curve; !slices.Contains(curve, report.SizedValue{Total: row.total, Value: row.whole}) {
			t.Errorf("%+v: the curve %v does not pass through the answer", row, curve)
		}
		best, err := os.ReadFile(filepath.Join(out, report.BestFile))
		testenv.Must(t, err)
		if strings.Contains(string(best), "That run gives 10.00, because") != tuning.Goal.IsCount() {
			t.Errorf("%+v: best.yaml is\n%s", row, best)
		}
		if run := rerun(t, tuning)[0]; run.Summary.Requests != 300 {
			t.Errorf("best.yaml counts %d requests, want the last 300", run.Summary.Requests)
		}
	}
	if tuning := tuned(t, loops(t, 60, 60), "hit_ratio>=0.95"); tuning.Reached || *tuning.Ceiling != 840.0/900 || tuning.SuggestedWarmup != 600 || !strings.Contains(fmt.Sprint(tuning.Findings), "100.00%") {
		t.Errorf("got %+v", tuning)
	}
}

func TestTuneKeepsWhatItDoesNotSearch(t *testing.T) {
	tuning := tuned(t, `
topology: {links: [[parent, e1], [parent, e2]], producers: [parent], consumers: [e1, e2]}
catalog: {objects: 100, size: 1KB}
workload: {rate: 1, requests: 200}
cache: {overrides: [{at: parent, size: 0}, {at: e2, size: 30KB, eviction: fifo}]}
sweep: {cache.size: [10KB, 20KB]}
policies: [lce]
`, "hit_ratio>=0.4")
	if want := "tune does not run the sweep of cache.size, and takes cache.size=10KB"; !slices.Contains(tuning.Notes, want) {
		t.Errorf("the notes are %q, want %q", tuning.Notes, want)
	}
	caches := map[string]*report.Cache{}
	for _, n := range rerun(t, tuning)[0].Nodes {
		caches[n.Name] = n.Cache
	}
	e1, e2 := caches["e1"], caches["e2"]
	if caches["parent"] != nil || e2.Eviction != "fifo" || e1.Size+e2.Size != *tuning.Total || e1.Size%1000 != 0 || tuning.Unit != "bytes" {
		t.Errorf("e1 has %+v, e2 %+v and the parent %+v", e1, e2, caches["parent"])
	}
	testenv.Near(t, "e2's size", float64(e2.Size), 3*float64(e1.Size), 2000)
}

func TestAnInterruptedTuneGivesItsBestSoFar(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	out := t.TempDir()
	tuning, err := tuneWith(ctx, t, smallTree, "hit_ratio>=0.5", orchestrator.TuneOptions{Out: out, Progress: func(p orchestrator.TuneProgress) {
		if strings.HasSuffix(p.Step, "round 2") {
			interrupt()
		}
	}})
	if !errors.Is(err, context.Canceled) || !tuning.Stopped || tuning.Checked || *tuning.Value < 0.5 || !strings.Contains(tuning.Answer(), "was not checked") {
		t.Fatalf("got %+v and %v", tuning, err)
	}
	_, err = os.Stat(filepath.Join(out, report.BestFile))
	testenv.Must(t, err)

	tuning, err = tuneWith(t.Context(), t, smallTree, "hit_ratio>=0.5", orchestrator.TuneOptions{TimeLimit: time.Nanosecond})
	if err != nil || tuning.Reached || tuning.Runs != 0 || !strings.HasPrefix(tuning.Answer(), "The search stopped before") {
		t.Errorf("got %+v and %v", tuning, err)
	}
}
