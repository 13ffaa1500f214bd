package policy

// This file carries out what Python code asks of its node, its cache and the network.

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/cachenet/cachenet/topo"
)

// setField changes a packet of the call in hand. Python has checked that the hook may.
func setField(f *pythonFrame, assignment []byte) {
	name, packed, _ := bytes.Cut(assignment, []byte("="))
	switch value := unpacker(packed); string(name) {
	case "Interest.value":
		f.in.Value = value.f64()
	case "Interest.note":
		f.in.Note = uint64(value.i64())
	case "Interest.tag":
		f.in.Tag = value.tag()
	case "Interest.target":
		f.in.Target = value.i32()
	case "Interest.direct":
		f.in.Direct = value.flag()
	case "Data.value":
		f.data.Value = value.f64()
	case "Data.tag":
		f.data.Tag = value.tag()
	case "Data.part":
		f.data.Part = value.i32()
	}
}

// obey carries out an order that gets no answer.
func (i *pythonInstance) obey(o *pythonOrder) {
	switch n := i.node; o.verb {
	case orderAfter:
		n.After(time.Duration(o.n))
	case orderCount:
		n.Count(string(o.payload), o.n)
	case orderRecord:
		n.Record(string(o.payload), o.x)
	case orderSend:
		n.Send(int(o.n), o.payload)
	case orderFetch:
		n.Fetch(o.chunk)
	}
}

// answer answers a question. A refusal becomes an exception where Python asked.
func (r *pythonRun) answer(o *pythonOrder) (f pythonFrame) {
	switch o.verb {
	case orderDiameter:
		return pythonFrame{a: int64(r.networks[o.handle].Diameter())}
	case orderRoute:
		network, from, to := r.networks[o.handle], o.payload.i32(), o.payload.i32()
		if min(from, to) < 0 || max(from, to) >= len(network.Nodes) {
			return refusal("there is no route from %d to %d: the network's nodes are 0 to %d", from, to, len(network.Nodes)-1)
		}
		route := network.Route(from, to)
		return pythonFrame{payload: packer(nil).i64(int64(route.Next)).i64(int64(route.Face)).i64(int64(route.Hops)).f64(route.Delay.Seconds()).f64(route.Cost)}
	}
	i := r.instances[o.handle]
	if (o.verb == orderChunk || o.verb == orderEvict) && !holdsChunk(i.node.Cache, o.n) {
		return refusal("slot %d holds no chunk", o.n)
	}
	switch n := i.node; o.verb {
	case orderUsed:
		f.a = n.Cache.Used()
	case orderFind:
		f.a = int64(n.Cache.Find(o.chunk))
	case orderChunk:
		f.data = new(Data)
		f.data.Chunk, f.a = n.Cache.Chunk(Slot(o.n))
	case orderEvict:
		n.Cache.Evict(Slot(o.n))
	case orderHeld:
		f.payload = i.json(slices.Collect(n.Held))
	case orderNextVictim:
		f.a = int64(n.NextVictim(o.payload.data()))
	case orderNetwork:
		return i.describe(n.Network())
	case orderProducer:
		f.a = int64(n.Producer(o.chunk))
	case orderPush:
		f.a = oneIf(n.Push(int(o.n), o.chunk))
	case orderHolds:
		f.a = oneIf(n.Holds(int(o.n), o.chunk))
	}
	return f
}

func refusal(format string, args ...any) pythonFrame {
	return pythonFrame{call: callRefusal, payload: fmt.Appendf(nil, format, args...)}
}

// holdsChunk reports whether a number is that of a slot with a chunk in it.
func holdsChunk(cache Cache, slot int64) (held bool) {
	if slot < 0 || slot > math.MaxInt32 {
		return false
	}
	defer func() { _ = recover() }() // A Cache panics beyond its last slot, and does not say which that is.
	chunk, _ := cache.Chunk(Slot(slot))
	return chunk.Index != 0
}

// describe answers with a network's number and, the first time, with the network.
func (i *pythonInstance) describe(network *Network) pythonFrame {
	r := i.run
	if number := slices.Index(r.networks, network); number >= 0 {
		return pythonFrame{a: int64(number)}
	}
	type named struct {
		topo.Node
		Role string
	}
	facts := struct {
		*Network
		Nodes      []named
		Neighbours [][]Neighbour
	}{Network: network}
	for id, n := range network.Nodes {
		facts.Nodes, facts.Neighbours = append(facts.Nodes, named{n, n.Role.String()}), append(facts.Neighbours, network.Neighbours(id))
	}
	r.networks = append(r.networks, network)
	return pythonFrame{a: int64(len(r.networks) - 1), payload: i.json(facts)}
}
