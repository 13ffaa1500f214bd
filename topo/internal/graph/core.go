package graph

import "sync"

// core is a graph without its leaves, which are counted at the vertices that they hang on. Every
// producer and consumer is a leaf, so this often halves both the searches and the cost of each.
type core struct {
	adj    Adjacency
	vertex []int // in the whole graph
	leaves []int
}

func (adj Adjacency) isLeaf(v int) bool { return len(adj[v]) == 1 && len(adj[adj[v][0]]) > 1 }

func (adj Adjacency) core() core {
	var c core
	place, ends := make([]int32, len(adj)), 0
	for v := range adj {
		if !adj.isLeaf(v) {
			place[v], ends = int32(len(c.vertex)), ends+len(adj[v])
			c.vertex = append(c.vertex, v)
		}
	}
	c.leaves = make([]int, len(c.vertex))
	neighbours := make([]int32, 0, ends) // one block, for the processor's cache
	for i, v := range c.vertex {
		start := len(neighbours)
		for _, w := range adj[v] {
			if adj.isLeaf(int(w)) {
				c.leaves[i]++
			} else {
				neighbours = append(neighbours, place[w])
			}
		}
		c.adj = append(c.adj, neighbours[start:])
	}
	return c
}

// shards does not depend on the processors, so that sums round alike on every machine.
const shards = 16

// inShards runs work for all shards at once.
func inShards(work func(shard int)) {
	var group sync.WaitGroup
	for shard := range shards {
		group.Go(func() { work(shard) })
	}
	group.Wait()
}
