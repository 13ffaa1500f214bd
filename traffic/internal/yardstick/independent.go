// Package yardstick computes hit ratios that need no network, to hold results against.
package yardstick

import (
	"cmp"
	"math"
	"slices"
)

// Group is some objects that are alike.
type Group struct {
	Objects float64
	// Share is each one's share of the requests, Chunks its number of chunks, and Cost the room
	// that it takes, in the cache's unit.
	Share, Chunks, Cost float64
}

func (g Group) interests() float64 { return g.Objects * g.Share * g.Chunks }

// Che is the hit ratio of one LRU cache under independent requests, by the approximation of Che,
// Tung and Wang (2002): an object stays for a fixed time after its last request, the time at which
// the cache is just full.
func Che(groups []Group, size float64) float64 {
	at := func(logTime float64) (room, hitRatio float64) {
		var hits, all float64
		time := math.Exp(logTime)
		for _, g := range groups {
			if g.Cost/g.Chunks <= size { // a larger chunk is never kept
				held := -math.Expm1(-g.Share * time)
				room, hits = room+held*g.Objects*g.Cost, hits+held*g.interests()
			}
			all += g.interests()
		}
		return room, hits / all
	}
	low, high := -40.0, 60.0
	for range 36 {
		if room, _ := at((low + high) / 2); room < size {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	_, hitRatio := at(high)
	return hitRatio
}

// BestFixed is the hit ratio of a cache that always holds the chunks that draw most Interests for
// their room. The last one may be held in part, which keeps the figure an upper bound where sizes
// differ. It reorders the groups.
func BestFixed(groups []Group, size float64) float64 {
	slices.SortStableFunc(groups, func(a, b Group) int { return cmp.Compare(b.Share*b.Chunks/b.Cost, a.Share*a.Chunks/a.Cost) })
	var hits, all float64
	free := size
	for _, g := range groups {
		if g.Cost/g.Chunks <= size {
			room := min(free, g.Objects*g.Cost)
			hits, free = hits+g.interests()*(room/(g.Objects*g.Cost)), free-room
		}
		all += g.interests()
	}
	return hits / all
}
