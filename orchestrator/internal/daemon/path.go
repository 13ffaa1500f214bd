package daemon

// A Data tells which node served it and how many links it crossed, but not which. This file works
// those out from the routes, for the live page.

import (
	"bytes"
	"maps"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
)

// fetchTrace is how a get went. At is in seconds since the lab came up.
type fetchTrace struct {
	At        float64     `json:"at"`
	Node      int         `json:"node"`
	Name      string      `json:"name"`
	Error     string      `json:"error,omitempty"`
	LatencyMS float64     `json:"latency_ms"`
	Paths     []fetchPath `json:"paths"`
}

// fetchPath is the way of the chunks that came from one node, over the same number of links.
type fetchPath struct {
	Server  int    `json:"server"`
	Outcome string `json:"outcome"`
	Hops    int    `json:"hops"`
	Chunks  int    `json:"chunks"`
	// Steps lists the links of every path that the routes allow, in the Interest's direction. If there
	// are Hops of them, they are the path. There are none if no route fits, as when one changed meanwhile.
	Steps []step `json:"steps"`
}

type step struct {
	From int `json:"from"`
	To   int `json:"to"`
}

// trace keeps the outcome of a get at a node as the lab's last.
func (d *daemon) trace(asker int, fetched *lab.Fetched, failure error) {
	t := &fetchTrace{At: time.Since(d.since).Seconds(), Node: asker, Name: fetched.Name, LatencyMS: fetched.LatencyMS, Paths: []fetchPath{}}
	defer d.lastFetch.Store(t)
	if failure != nil {
		t.Error = failure.Error()
		return
	}
	var interest wire.Packet
	name, _ := parseName(fetched.Chunks[0].Name) // URI wrote it.
	if _, err := wire.Decode(wire.AppendInterest(nil, name, &interest), &interest, new(wire.Raw)); err != nil {
		return
	}
	d.resolve(&interest)
	d.mu.Lock()
	defer d.mu.Unlock()
	routes := d.allRoutes()
	next := func(id int) (peers []int) {
		for _, face := range upstreamFaces(&routes[id], &interest) {
			if faces := d.configs[id].Faces; face >= 0 && int(face) < len(faces) && !slices.Contains(peers, faces[face].Peer) {
				peers = append(peers, faces[face].Peer)
			}
		}
		return peers
	}
	for _, chunk := range fetched.Chunks {
		server, err := d.wiring.Node(chunk.ServedBy)
		if err != nil {
			continue
		}
		i := slices.IndexFunc(t.Paths, func(p fetchPath) bool {
			return p.Server == server && p.Hops == chunk.Hops && p.Outcome == chunk.Outcome
		})
		if i < 0 {
			i, t.Paths = len(t.Paths), append(t.Paths, fetchPath{Server: server, Outcome: chunk.Outcome, Hops: chunk.Hops, Steps: stepsBetween(asker, server, chunk.Hops, next)})
		}
		t.Paths[i].Chunks++
	}
}

// upstreamFaces returns the faces that a node's routes allow for an Interest.
func upstreamFaces(routes *node.Routes, p *wire.Packet) (faces []int32) {
	var hops []node.NextHop
	if p.Outside() {
		for _, route := range routes.Prefixes { // They are in name order, so the last match is the longest.
			if bytes.HasPrefix(p.Raw.Name, route.Name) {
				hops = route.NextHops
			}
		}
	} else if i := slices.IndexFunc(routes.Servers, func(s node.ServerRoute) bool { return p.Rank != 0 && p.Rank <= s.Ranks }); i >= 0 {
		return []int32{routes.Servers[i].Face}
	} else if int(p.Producer) < len(routes.Ranked) {
		hops = routes.Ranked[p.Producer]
	} else if int(p.Producer) < len(routes.Producers) {
		return []int32{routes.Producers[p.Producer]}
	}
	for _, hop := range hops {
		faces = append(faces, hop.Face)
	}
	return faces
}

// stepsBetween returns the steps of all walks of exactly so many hops between two nodes, in order.
func stepsBetween(from, to, hops int, next func(int) []int) []step {
	reached := [][]int{{from}}
	for len(reached) <= hops && len(reached[len(reached)-1]) > 0 {
		peers := map[int]bool{}
		for _, id := range reached[len(reached)-1] {
			for _, peer := range next(id) {
				peers[peer] = true
			}
		}
		reached = append(reached, slices.Sorted(maps.Keys(peers)))
	}
	steps, leadOn := []step{}, []int{to}
	for hop := hops - 1; hop >= 0 && hop < len(reached); hop-- {
		var earlier []int
		for _, id := range reached[hop] {
			for _, peer := range next(id) {
				if slices.Contains(leadOn, peer) {
					steps, earlier = append(steps, step{id, peer}), append(earlier, id)
				}
			}
		}
		leadOn = earlier
	}
	slices.Reverse(steps)
	return steps
}
