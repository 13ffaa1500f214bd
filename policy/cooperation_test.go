package policy_test

import (
	"slices"
	"testing"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

func TestMCDMovesACopyDownAndLeavesNoneBehind(t *testing.T) {
	net := policytest.New(t, config{Policy: "mcd", Routers: policytest.Line(2, "A", "B", "C")})
	for _, want := range []string{"A[1] B[] C[]", "A[] B[1] C[]", "A[] B[] C[1]", "A[] B[] C[1]"} {
		net.Get("C", 1)
		net.Expect(want)
	}
}

func TestKLRUKeepsAChunkAtItsKthRequest(t *testing.T) {
	net := policytest.New(t, config{Policy: "klru", Params: map[string]string{"k": "3"}, Routers: policytest.Line(2, "A")})
	for _, object := range []uint64{1, 1, 2, 3, 3} {
		net.Get("A", object)
		net.Expect("A[]")
	}
	net.Get("A", 1) // 1 has left the first list, but is still in the second.
	net.Expect("A[1]")
	net.Get("A", 2) // 2 has left the first list, and never reached the second.
	net.Get("A", 2)
	net.Expect("A[1]")
}

func TestMAGICKeepsAChunkWhereItGainsMost(t *testing.T) {
	net := policytest.New(t, config{Policy: "magic", Routers: policytest.Line(1, "A", "B")})
	net.Get("B", 1) // The gains are 1 at A and 2 at B.
	net.Expect("A[] B[1]")
	net.Get("B", 1) // At B, 1 is now worth 4.
	net.Get("B", 2) // B would gain 2 - 4, and A 1.
	net.Expect("A[2] B[1]")
	net.Get("B", 2) // B would gain 4 - 4.
	net.Expect("A[2] B[1]")
	net.Get("B", 2)
	net.Expect("A[2] B[2]")

	net = policytest.New(t, config{Policy: "magic", Routers: []policytest.Router{{Name: "A", Size: 1}, {Name: "B", Above: "A", Size: 1}}})
	net.Get("A", 1)
	net.Get("A", 2) // A would gain 1 - 1.
	net.Get("B", 2) // A would gain 2 - 1, and B gains 2.
	net.Expect("A[1] B[2]")
}

// Only a case traced by hand tells the two kinds of local part apart.
func TestLocalPartsAreFilledAtTheEdgeOrOnThePath(t *testing.T) {
	routers := policytest.Line(4, "A", "B", "C", "D")
	holders := func(net *policytest.Network, object uint64) (names string) {
		for _, r := range routers {
			if slices.Contains(net.Held(r.Name), policy.Chunk{Object: object, Index: 1}) {
				names += r.Name
			}
		}
		return names
	}
	owners := ""
	for object := range uint64(12) {
		plain := policytest.New(t, config{Policy: "hash", Routers: routers})
		plain.Get("C", object)
		owner := holders(plain, object)
		owners += owner
		for name, want := range map[string]map[string]string{
			"HR_EDGE_CACHE": {"A": "AC", "B": "BC", "C": "C", "D": "CD"},
			"HR_ON_PATH":    {"A": "ABC", "B": "ABC", "C": "ABC", "D": "ABCD"},
		} {
			net := policytest.New(t, config{Policy: name, Routers: routers})
			net.Get("C", object)
			if got := holders(net, object); got != want[owner] {
				t.Errorf("%s: an object of %s is held at %s, want %s", name, owner, got, want[owner])
			}
			// From D the Interest passes C and B. Under HR_EDGE_CACHE it must not ask C's local part.
			if served := net.Get("D", object)[0].ServedBy; owner == "A" && served != map[string]string{"HR_EDGE_CACHE": "A", "HR_ON_PATH": "C"}[name] {
				t.Errorf("%s: %s served an object of A", name, served)
			}
		}
	}
	if names := slices.Compact(slices.Sorted(slices.Values([]byte(owners)))); string(names) != "ABCD" || len(owners) != 12 {
		t.Errorf("the owners of 12 objects are %s", owners)
	}
}

func TestALocalPartCannotDisplaceTheHashedPart(t *testing.T) {
	net := policytest.New(t, config{Policy: "HR_EDGE_CACHE", Routers: policytest.Line(4, "A", "B")})
	for object := range uint64(100) {
		net.Get("B", object)
	}
	// A is never the consumer's router, so its local quarter stays empty.
	if a, b := len(net.Held("A")), len(net.Held("B")); a != 3 || b != 4 {
		t.Errorf("A holds %d chunks and B %d, want 3 and 4", a, b)
	}
}
