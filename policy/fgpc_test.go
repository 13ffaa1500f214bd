package policy_test

import (
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/policy/policytest"
)

func TestMPCKeepsAChunkFromItsFifthRequest(t *testing.T) {
	walk(t, line(t, "mpc", nil, 2, "A", "B"), "B",
		step{1, "A[] B[]"}, step{1, "A[] B[]"}, step{1, "A[] B[]"}, step{1, "A[] B[]"}, step{1, "A[1] B[1]"})
}

func TestMPCCountsInterestsThatJoinAPendingEntry(t *testing.T) {
	net := line(t, "mpc", values{"threshold": "3"}, 2, "A", "B")
	net.AskTogether("B", chunk(1, 1), chunk(1, 1), chunk(1, 1))
	net.Expect("A[] B[1]")
}

func TestMPCDropsTheStalestName(t *testing.T) {
	walk(t, line(t, "mpc", values{"threshold": "2", "table": "2"}, 5, "A"), "A",
		step{1, "A[]"}, step{2, "A[]"}, step{3, "A[]"}, step{1, "A[]"}, step{3, "A[3]"}, step{2, "A[3]"})
}

func TestFGPCKeepsAnythingWhileThereIsRoom(t *testing.T) {
	walk(t, line(t, "fgpc", values{"threshold": "3"}, 2, "A"), "A",
		step{1, "A[1]"}, step{1, "A[1]"}, step{2, "A[1 2]"}, step{3, "A[1 2]"}, step{3, "A[1 2]"}, step{3, "A[2 3]"},
		// The hit of the second request counted, so that this is the third for object 1.
		step{1, "A[1 3]"})
}

// Beta 15 gives 5 with 250 requests a minute, objects of 1 MB and a cache of 750 MB.
func TestDFGPCThresholdFollowsEquation1(t *testing.T) {
	for _, row := range []struct {
		params values
		object policytest.Object
		want   []float64
	}{
		{values{"beta": "15"}, policytest.Object{ChunkSize: 1e6}, []float64{5, 5, 10, 1}},
		{values{"beta": "15"}, policytest.Object{ChunkSize: 3e6}, []float64{5, 15, 30, 1}},
		{values{"beta": "15"}, policytest.Object{Chunks: 2, ChunkSize: 5e5}, []float64{5, 10, 20, 1}},
		{nil, policytest.Object{ChunkSize: 3e6}, []float64{5, 5, 10, 1}},
	} {
		net := policytest.New(t, config{
			Policy: "dfgpc", Params: row.params, Routers: policytest.Line(750e6, "A"), InBytes: true, Catalog: every(row.object),
		})
		net.Wait(100 * time.Second)
		for _, requests := range []uint64{250, 500, 10} {
			for object := range requests {
				net.Get("A", object)
			}
			net.Wait(time.Minute)
		}
		if got := net.Series("A", "threshold"); !slices.Equal(got, row.want) {
			t.Errorf("%v, %+v: thresholds %v, want %v", row.params, row.object, got, row.want)
		}
	}
}

func TestDFGPCUsesItsNewThreshold(t *testing.T) {
	net := line(t, "dfgpc", values{"beta": "2", "period": "1s"}, 1, "A")
	net.Get("A", 1)
	net.Wait(time.Second)
	walk(t, net, "A", step{2, "A[1]"}, step{2, "A[2]"})
}
