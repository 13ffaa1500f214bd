package policy

import (
	"math"

	"github.com/cachenet/cachenet/policy/order"
)

// The lists of ARC: T1 and B1 are for chunks used once, T2 and B2 for those used again.
const (
	arcOnce = iota
	arcAgain
)

// arc is the Adaptive Replacement Cache (Megiddo and Modha, 2003), with lists measured in units.
type arc struct {
	EvictionBase
	cache  Cache
	held   order.Queues[Slot]
	ghosts Ghosts
	// target is the paper's p, the size that T1 should have. It moves by pages, and page is the
	// smallest chunk so far: chunks of one size give the paper's algorithm, whatever the unit.
	target float64
	page   int64
	// newcomer is the size of the chunk being inserted, and ghostOf the ghost list that it was
	// in, or order.None.
	newcomer int64
	ghostOf  int
	// noGhost says that the victim is not added to a ghost list.
	noGhost bool
}

func arcDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "arc",
		Summary: "two lru lists, for chunks used once and used again, whose sizes adapt",
		New: func(n *Node, _ Values) Eviction {
			return &arc{cache: n.Cache, page: n.Cache.Capacity(), held: order.NewQueues[Slot](2), ghosts: NewGhosts(2)}
		},
	}
}

func (e *arc) Admit(data *Data) bool {
	e.adapt(data)
	e.ghosts.Take(data.Chunk)
	return true
}

// adapt is the adaptation of the paper's cases II and III.
func (e *arc) adapt(data *Data) {
	e.newcomer, e.noGhost = e.cache.Units(data.Size), false
	e.page = min(e.page, e.newcomer)
	b1, b2 := float64(e.ghosts.Units(arcOnce)), float64(e.ghosts.Units(arcAgain))
	switch e.ghostOf = e.ghosts.Of(data.Chunk); e.ghostOf {
	case arcOnce:
		e.target = min(e.target+max(b2/b1, 1)*float64(e.page), float64(e.cache.Capacity()))
	case arcAgain:
		e.target = max(e.target-max(b1/b2, 1)*float64(e.page), 0)
	}
}

func (e *arc) PeekVictim(data *Data) Slot {
	trial := *e
	switch trial.adapt(data); {
	case e.cache.Used()+trial.newcomer <= e.cache.Capacity():
		return NoSlot
	case trial.ghostOf == order.None && e.ghosts.Units(arcOnce) == 0 && e.held.Units(arcOnce)+trial.newcomer > e.cache.Capacity():
		return e.held.Oldest(arcOnce)
	}
	return trial.replace()
}

// Victim is the paper's case IV, and then its REPLACE.
func (e *arc) Victim() Slot {
	c, t1, b1 := e.cache.Capacity(), e.held.Units(arcOnce), e.ghosts.Units(arcOnce)
	switch full := t1+b1+e.newcomer > c; {
	case e.ghostOf != order.None:
	case full && b1 == 0:
		e.noGhost = true
		return e.held.Oldest(arcOnce)
	case full:
		e.ghosts.DropOldest(arcOnce)
	case e.cache.Used()+b1+e.ghosts.Units(arcAgain)-c >= c:
		e.ghosts.DropOldest(arcAgain)
	}
	return e.replace()
}

func (e *arc) replace() Slot {
	t1 := e.held.Units(arcOnce)
	if e.held.Units(arcAgain) == 0 || float64(t1) > e.target || t1 > 0 && float64(t1) == e.target && e.ghostOf == arcAgain {
		return e.held.Oldest(arcOnce)
	}
	return e.held.Oldest(arcAgain)
}

func (e *arc) Remove(slot Slot) {
	chunk, _ := e.cache.Chunk(slot)
	if list, units := e.held.Remove(slot); !e.noGhost {
		e.ghosts.Add(list, chunk, units)
		// Case IV bounds the ghosts only where all chunks are of one size.
		e.ghosts.Trim(list, 2*min(e.cache.Capacity(), math.MaxInt64/2))
	}
	e.noGhost = false
}

func (e *arc) Insert(slot Slot, _ *Data) {
	list := arcAgain
	if e.ghostOf == order.None {
		list = arcOnce
	}
	e.held.Push(list, slot, e.newcomer)
}

func (e *arc) Hit(slot Slot) { e.held.Move(arcAgain, slot) }
