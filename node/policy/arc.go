package policy

import (
	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/policy/internal/history"
	"github.com/cachenet/cachenet/node/policy/internal/order"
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
	ghosts history.Ghosts
	// target is the paper's p, the size that T1 should have.
	target float64
	// ghostOf is the list that remembered the newcomer, or order.None.
	ghostOf int
}

func arcDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "arc",
		Summary: "two lru lists, for chunks used once and used again, whose sizes adapt",
		New: func(n *Node, _ Values) Eviction {
			return &arc{cache: n.Cache, held: order.NewQueues[Slot](2), ghosts: history.NewGhosts(2)}
		},
	}
}

func (e *arc) Admit(data *Data) bool {
	b1, b2 := float64(e.ghosts.Units(arcOnce)), float64(e.ghosts.Units(arcAgain))
	var units int64
	switch e.ghostOf, units = e.ghosts.Take(flat.Key(data.Chunk)); e.ghostOf {
	case arcOnce:
		e.target = min(e.target+max(b2/b1, 1)*float64(units), float64(e.cache.Capacity()))
	case arcAgain:
		e.target = max(e.target-max(b1/b2, 1)*float64(units), 0)
	}
	return true
}

// Victim is the paper's REPLACE.
func (e *arc) Victim() Slot {
	t1 := float64(e.held.Units(arcOnce))
	if e.held.Units(arcAgain) == 0 || t1 > e.target || t1 > 0 && t1 == e.target && e.ghostOf == arcAgain {
		return e.held.Oldest(arcOnce)
	}
	return e.held.Oldest(arcAgain)
}

func (e *arc) Remove(slot Slot) {
	chunk, _ := e.cache.Chunk(slot)
	list, units := e.held.Remove(slot)
	e.ghosts.Add(list, flat.Key(chunk), units)
}

func (e *arc) Insert(slot Slot, data *Data) {
	list := arcAgain
	if e.ghostOf == order.None {
		list = arcOnce
	}
	e.held.Push(list, slot, e.cache.Units(data.Size))
	e.ghosts.Trim(arcOnce, e.cache.Capacity()-e.held.Units(arcOnce))
	e.ghosts.Trim(arcAgain, 2*e.cache.Capacity()-e.cache.Used()-e.ghosts.Units(arcOnce))
}

func (e *arc) Hit(slot Slot) { e.held.Move(arcAgain, slot) }
