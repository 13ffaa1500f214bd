package format

import (
	"cmp"
	"math"
	"reflect"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

func (d *draft) finish() (*graph.Graph, error) {
	if len(d.routers) == 0 {
		return nil, d.errorf(0, "holds no routers; check that it is the right file, and its format")
	}
	if err := d.nameRouters(); err != nil {
		return nil, err
	}
	if d.offMap > 0 {
		d.notef("coordinates that are no latitude and longitude were not used: %d routers", d.offMap)
	}
	links, err := d.links()
	if err != nil {
		return nil, err
	}
	return &graph.Graph{Name: cmp.Or(d.name, "network"), Routers: d.routers, Links: links, Notes: d.notes}, nil
}

// links drops self-loops, and keeps the best of the edges between two routers.
func (d *draft) links() ([]graph.Link, error) {
	values := newValues(d)
	var links []graph.Link
	place, seen := map[[2]int]int{}, map[[2]int]bool{}
	var loops, parallel, lopsided int
	for _, e := range d.edges {
		l, err := values.link(e)
		if err != nil {
			return nil, d.errorf(e.line, "%w", err)
		}
		if l.A, err = d.end(e, e.from); err != nil {
			return nil, err
		}
		if l.B, err = d.end(e, e.to); err != nil {
			return nil, err
		}
		i, repeated := place[graph.Pair(l.A, l.B)]
		way := [2]int{l.A, l.B}
		switch {
		case l.A == l.B:
			loops++
		case !repeated && len(links) == graph.MaxLinks:
			return nil, d.tooManyLinks(e.line)
		case !repeated:
			place[graph.Pair(l.A, l.B)] = len(links)
			links = append(links, l)
		default:
			l.A, l.B = links[i].A, links[i].B
			if !d.directed || seen[way] {
				parallel++
			} else if !reflect.DeepEqual(l, links[i]) {
				lopsided++
			}
			if better(l, links[i]) {
				links[i] = l
			}
		}
		seen[way] = true
	}
	if err := d.numbers.doubt(); err != nil {
		return nil, d.errorf(0, "%w", err)
	}
	if loops > 0 {
		d.notef("self-loops: %d, dropped", loops)
	}
	const rule = "each pair of routers keeps the one of least weight, then least delay, then highest rate"
	if parallel > 0 {
		d.notef("parallel edges: %d, dropped; %s", parallel, rule)
	}
	if lopsided > 0 {
		d.notef("links whose two directions differ: %d; %s", lopsided, rule)
	}
	return links, nil
}

func (d *draft) end(e edge, id string) (int, error) {
	i, ok := d.index[id]
	if id == "" {
		return 0, d.errorf(e.line, "an edge lacks its source or its target; give it both")
	} else if !ok {
		return 0, d.errorf(e.line, "a link names an %s", badinput.Unknown("node", id[:min(len(id), graph.MaxName)], d.ids))
	}
	return i, nil
}

// better prefers a stated value to none.
func better(a, b graph.Link) bool {
	rank := func(l graph.Link) (weight, delay, slowness float64) {
		weight, delay, slowness = cmp.Or(l.Weight, math.Inf(1)), math.Inf(1), math.Inf(1)
		if l.Delay != nil {
			delay = float64(*l.Delay)
		}
		if l.Rate != nil {
			slowness = -cmp.Or(float64(*l.Rate), math.Inf(1))
		}
		return weight, delay, slowness
	}
	aWeight, aDelay, aSlowness := rank(a)
	bWeight, bDelay, bSlowness := rank(b)
	return cmp.Or(cmp.Compare(aWeight, bWeight), cmp.Compare(aDelay, bDelay), cmp.Compare(aSlowness, bSlowness)) < 0
}
