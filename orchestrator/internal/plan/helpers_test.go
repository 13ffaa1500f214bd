package plan_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/topo"
)

// line is consumer - a - b - c - producer.
const line = `
topology: {links: [[a, b], [b, c]], producers: [c], consumers: [a]}
catalog: {objects: 1000}
policies: [lce]
`

// square has a short way from the consumer at a to the producer at b, and a long one by d and c.
const square = `
topology: {links: [[a, b], [b, c], [c, d], [d, a]], link: {delay: 10ms}, producers: [b], consumers: [a]}
policies: [lce]
`

// nodes returns the nodes of a scenario's first run.
func nodes(t *testing.T, yaml string, set ...string) []node.Config {
	t.Helper()
	return plantest.New(t, yaml, set...).Runs[0].Nodes()
}

// each lists one property of the nodes that have a role.
func each[T comparable](all []node.Config, role topo.Role, of func(node.Config) T) (list []T) {
	for _, n := range all {
		if n.Role == role {
			list = append(list, of(n))
		}
	}
	return list
}

// walk follows the faces that next gives, and returns the names of the nodes on the way.
func walk(t *testing.T, all []node.Config, from int, next func(id int) int32) (names []string) {
	t.Helper()
	for id := from; len(names) <= len(all); id = all[id].Faces[next(id)].Peer {
		if names = append(names, all[id].Name); next(id) == node.NoFace {
			return append(names, "nowhere")
		} else if next(id) == node.Here {
			return names
		}
	}
	t.Fatalf("the route is a loop: %v", names)
	return nil
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func hasNote(p *plan.Plan, part string) bool {
	return slices.ContainsFunc(p.Notes, func(note string) bool { return strings.Contains(note, part) })
}
