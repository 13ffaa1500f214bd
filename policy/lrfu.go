package policy

import (
	"math"

	"github.com/cachenet/cachenet/policy/order"
)

// lrfu is LRFU (Lee et al., 2001): a use of a chunk weighs 2^(-lambda x) after x further hits and
// insertions in the cache. A chunk's score is log2 of its total weight plus lambda times the uses
// so far. That sum does not change as the weight decays, so only a hit has to update a score.
type lrfu struct {
	EvictionBase
	lambda, uses float64
	scores       order.Heap[Slot, float64]
}

func lrfuDefinition() EvictionDefinition {
	return EvictionDefinition{
		Name:    "lrfu",
		Summary: "the chunk whose uses weigh least goes; older uses weigh less",
		Params:  []Param{Number("lambda", 0.001, 0, 1, "how fast a use loses weight: 0 is lfu and 1 is lru")},
		New:     func(_ *Node, v Values) Eviction { return &lrfu{lambda: v.Number("lambda")} },
	}
}

func (e *lrfu) tick() float64 {
	e.uses++
	return float64(e.lambda * e.uses)
}

func (e *lrfu) Insert(slot Slot, _ *Data) { e.scores.Push(slot, e.tick()) }

func (e *lrfu) Hit(slot Slot) {
	now := e.tick()
	e.scores.Set(slot, now+math.Log2(1+math.Exp2(e.scores.Score(slot)-now)))
}

func (e *lrfu) Victim() Slot     { return e.scores.Lowest() }
func (e *lrfu) Remove(slot Slot) { e.scores.Remove(slot) }
