package graph

import "math/bits"

// batch is how many searches run as one, each in a bit of a word.
const batch = 64

// reach is what one search finds, leaves included.
type reach struct{ total, farthest, vertices int }

// distances returns the sum and the largest of each vertex's hops to the vertices that it reaches.
func (adj Adjacency) distances() (total, farthest []int) {
	total, farthest = make([]int, len(adj)), make([]int, len(adj))
	c := adj.core()
	inShards(func(shard int) {
		for first := shard * batch; first < len(c.adj); first += shards * batch {
			for i, r := range c.flood(first, min(batch, len(c.adj)-first)) {
				v := c.vertex[first+i]
				total[v], farthest[v] = r.total, r.farthest
				for _, w := range adj[v] {
					if adj.isLeaf(int(w)) { // one hop farther from all but v and itself
						total[w], farthest[w] = r.total+r.vertices-2, r.farthest+1
					}
				}
			}
		}
	})
	return total, farthest
}

// flood searches breadth first from count sources at once. Searches that come to a vertex after the
// same number of hops, as most do in a real network, share one look at its links.
func (c core) flood(first, count int) []reach {
	found := make([]reach, count)
	seen, now, next := make([]uint64, len(c.adj)), make([]uint64, len(c.adj)), make([]uint64, len(c.adj))
	var front, nextFront []int32
	for i := range count {
		seen[first+i], now[first+i], front = 1<<i, 1<<i, append(front, int32(first+i))
	}
	for hops := 0; len(front) > 0; hops++ {
		for _, v := range front {
			arrived, leaves := now[v], c.leaves[v]
			now[v] = 0
			for rest := arrived; rest != 0; rest &= rest - 1 {
				r := &found[bits.TrailingZeros64(rest)]
				*r = reach{r.total + hops + leaves*(hops+1), max(r.farthest, hops+min(leaves, 1)), r.vertices + 1 + leaves}
			}
			for _, w := range c.adj[v] {
				if fresh := arrived &^ seen[w]; fresh != 0 {
					if next[w] == 0 {
						nextFront = append(nextFront, w)
					}
					seen[w], next[w] = seen[w]|fresh, next[w]|fresh
				}
			}
		}
		front, nextFront, now, next = nextFront, front[:0], next, now
	}
	return found
}
