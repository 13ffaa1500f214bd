package policy

import (
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy/internal/order"
)

// waveEviction removes the highest chunk of the object that an ordinary eviction picks. That
// eviction sees the objects' numbers as its slots.
type waveEviction struct {
	EvictionBase
	policy  *wave
	cache   Cache
	ranking Eviction

	numbers  flat.Table
	objects  flat.Slab[waveObject]
	objectOf []int32 // by slot
	chunks   order.Groups[Slot]
	counters order.Links[int32]
}

type waveObject struct {
	highest Slot
	// counters lists the policy's counters for this object, which go with its last chunk.
	counters order.List[int32]
}

func byObject(ranking EvictionDefinition, least string) OwnEviction {
	return OwnEviction{
		Name:    ranking.Name,
		Summary: "the highest chunk of the " + least + " used object goes",
		Params:  ranking.Params,
		New: func(n *Node, v Values, p Policy) Eviction {
			w := p.(*wave)
			w.held = &waveEviction{policy: w, cache: n.Cache, ranking: ranking.New(n, v)}
			return w.held
		},
	}
}

func (e *waveEviction) object(slot Slot) *waveObject { return &e.objects.Items[e.objectOf[slot]] }

// highest is the highest index held of the object in a slot.
func (e *waveEviction) highest(slot Slot) uint32 { return e.chunks.Key(e.object(slot).highest) }

func (e *waveEviction) attach(slot Slot, counters int32) {
	e.counters.Push(&e.object(slot).counters, counters)
}

func (e *waveEviction) Insert(slot Slot, data *Data) {
	number, ok := e.numbers.Get(objectKey(data.Chunk))
	if ok {
		e.ranking.Hit(Slot(number))
	} else {
		number = e.objects.Take()
		e.objects.Items[number] = waveObject{highest: NoSlot}
		e.numbers.Put(objectKey(data.Chunk), number)
		e.ranking.Insert(Slot(number), data)
	}
	*order.At(&e.objectOf, slot) = number
	o := e.object(slot)
	o.highest = e.chunks.Add(o.highest, slot, data.Chunk.Index)
}

func (e *waveEviction) Hit(slot Slot) { e.ranking.Hit(Slot(e.objectOf[slot])) }

func (e *waveEviction) Victim() Slot { return e.objects.Items[e.ranking.Victim()].highest }

func (e *waveEviction) Remove(slot Slot) {
	o := e.object(slot)
	if o.highest = e.chunks.Remove(o.highest, slot); o.highest != NoSlot {
		return
	}
	for c := o.counters.Oldest(); c != order.None; c = e.counters.Newer(c) {
		e.policy.forget(c)
	}
	chunk, _ := e.cache.Chunk(slot)
	e.numbers.Delete(objectKey(chunk))
	e.ranking.Remove(Slot(e.objectOf[slot]))
	e.objects.Release(e.objectOf[slot])
}
