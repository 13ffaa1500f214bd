package daemon

import (
	"cmp"
	"context"
	"os"
	"slices"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/topo"
)

func (d *daemon) info() *lab.Info {
	d.mu.Lock()
	defer d.mu.Unlock()
	info := &lab.Info{
		Name: d.Name, State: lab.Up, Scenario: d.plan.Name, Backend: d.Backend, PID: os.Getpid(), Since: d.since,
		Policy: d.run.Label, Run: d.run.Name, Workload: d.workload.describe(),
	}
	for i, n := range d.graph.Nodes {
		node := lab.Node{Name: n.Name, Role: n.Role.String()}
		for _, face := range d.configs[i].Faces {
			node.Peers = append(node.Peers, d.graph.Nodes[face.Peer].Name)
		}
		info.Nodes = append(info.Nodes, node)
	}
	for link := range d.graph.Links {
		info.Links = append(info.Links, d.describeLink(link))
	}
	for _, r := range d.routes {
		info.Prefixes = append(info.Prefixes, lab.Prefix{Name: URI(r.Prefix), Node: d.graph.Nodes[r.face.Node].Name, Cost: r.Cost})
	}
	return info
}

func (d *daemon) stats(ctx context.Context) (*lab.Stats, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	// The state is read first, so that counts which are called finished are final.
	s := &lab.Stats{Lab: d.Name, Policy: d.run.Label, Workload: d.workload.describe()}
	counted, err := d.network.Counts(ctx, d.run, d.configs)
	if err != nil {
		return nil, err
	}
	run := counted.SoFar()
	s.Summary, s.Nodes, s.Links, s.Timeline = run.Summary, run.Nodes, run.Links, run.Timeline
	s.Applications, s.Malformed = d.relay.Counts()
	for _, counts := range counted.Counts {
		s.Malformed += counts.Malformed
	}
	return s, nil
}

// held lists a router's cache: the catalogue's chunks by number, and then the others by name.
func (d *daemon) held(ctx context.Context, name string) ([]lab.Held, error) {
	router, err := d.node(name)
	if err != nil {
		return nil, err
	}
	if n := d.graph.Nodes[router]; n.Role != topo.Router {
		return nil, badinput.Errorf("%s is a %s, and only routers cache; its router is %s", n.Name, n.Role, d.graph.Nodes[n.Router].Name)
	}
	chunks, err := d.network.Held(ctx, router)
	type entry struct {
		lab.Held
		object string
	}
	entries := make([]entry, len(chunks))
	for i, chunk := range chunks {
		e := entry{Held: lab.Held{Name: URI(chunk.Name), Object: chunk.Chunk.Object, Chunk: chunk.Chunk.Index, Bytes: chunk.Size}}
		if p := (wire.Packet{Chunk: chunk.Chunk}); p.Outside() {
			object, _, _ := cutSegment(chunk.Name)
			e.Object, e.object = 0, cmp.Or(string(object), string(chunk.Name))
		}
		entries[i] = e
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.object, b.object), cmp.Compare(a.Object, b.Object), cmp.Compare(a.Chunk, b.Chunk))
	})
	held := make([]lab.Held, len(entries))
	for i, e := range entries {
		held[i] = e.Held
	}
	return held, err
}
