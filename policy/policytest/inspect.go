package policytest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/policy"
)

// Held returns the chunks in a router's cache, by object and then by index.
func (n *Network) Held(router string) []policy.Chunk {
	n.t.Helper()
	var held []policy.Chunk
	n.member(router).node.Held(func(chunk policy.Chunk, _ int64, _ []byte) { held = append(held, chunk) })
	slices.SortFunc(held, func(a, b policy.Chunk) int {
		return cmp.Or(cmp.Compare(a.Object, b.Object), cmp.Compare(a.Index, b.Index))
	})
	return held
}

// String lists what each router holds, such as "A[1 4] B[2:1-3,7] C[]". There A holds objects 1
// and 4, which have one chunk each, and B holds chunks 1 to 3 and 7 of object 2.
func (n *Network) String() string {
	var routers []string
	for _, r := range n.config.Routers {
		var objects []string
		for held := n.Held(r.Name); len(held) > 0; {
			end := 1
			for end < len(held) && held[end].Object == held[0].Object {
				end++
			}
			objects, held = append(objects, n.describe(held[:end])), held[end:]
		}
		routers = append(routers, r.Name+"["+strings.Join(objects, " ")+"]")
	}
	return strings.Join(routers, " ")
}

// describe writes the sorted chunks of one object.
func (n *Network) describe(chunks []policy.Chunk) string {
	object := chunks[0].Object
	if n.config.object(object).Chunks == 1 {
		return fmt.Sprint(object)
	}
	var runs []string
	for first, last := 0, 0; first < len(chunks); first = last + 1 {
		for last = first; last+1 < len(chunks) && chunks[last+1].Index == chunks[last].Index+1; {
			last++
		}
		run := fmt.Sprint(chunks[first].Index)
		if last > first {
			run += fmt.Sprint("-", chunks[last].Index)
		}
		runs = append(runs, run)
	}
	return fmt.Sprintf("%d:%s", object, strings.Join(runs, ","))
}

// Expect stops the test unless the routers hold what want says, in the form of [Network.String].
func (n *Network) Expect(want string) {
	n.t.Helper()
	if got := n.String(); got != want {
		n.t.Fatalf("the routers hold %s, want %s", got, want)
	}
}

// Counter returns the sum of what the policy of a router, or of [Producer], gave to [policy.Node.Count].
func (n *Network) Counter(node, name string) int64 {
	n.t.Helper()
	return n.member(node).node.Counters().Policy[name]
}

// Series returns the values that the policy of a router, or of [Producer], gave to [policy.Node.Record].
func (n *Network) Series(node, name string) []float64 {
	n.t.Helper()
	var values []float64
	for _, point := range n.member(node).node.Counters().Series[name] {
		values = append(values, point.Value)
	}
	return values
}
