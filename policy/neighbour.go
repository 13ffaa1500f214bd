package policy

import (
	"cmp"
	"encoding/binary"
	"slices"
	"time"
)

// neighbour shares summaries of caches, in the manner of Summary Cache (Fan et al., 2000). A summary
// is a Bloom filter in blocks. Each block is one message, and has all the bits of the chunks that hash
// to it, so a lost message spoils no other block.
type neighbour struct {
	Base
	node   *Node
	period time.Duration
	// near lists the caches within the radius, the nearest first, and summaries has their last blocks.
	near      []int
	summaries map[int][][]byte
}

const (
	// Ten bits and seven hashes for each chunk give about 1% of false positives.
	summaryBits   = 10
	summaryHashes = 7
	// A message starts with the number of its block and the number of blocks.
	summaryHeader = 8
	summaryBlock  = MaxMessage - summaryHeader
)

func neighbourDefinition() Definition {
	return Definition{
		Name:    "neighbour",
		Aliases: []string{"neighbor"},
		Summary: "caches exchange Bloom filters, and a miss goes to a neighbour that seems to hold the chunk",
		Params: []Param{
			Duration("period", time.Second, time.Millisecond, 1000*time.Hour, "how often a cache sends its summary"),
			Integer("radius", 1, 1, 64, "the most hops to a cache that counts as a neighbour"),
		},
		Needs: func(Values) Needs { return Needs{Network: true} },
		New:   newNeighbour,
	}
}

func newNeighbour(n *Node, v Values) Policy {
	p, network := &neighbour{node: n, period: v.Duration("period"), summaries: map[int][][]byte{}}, n.Network()
	hops := map[int]int{n.ID: 0}
	for queue := []int{n.ID}; len(queue) > 0 && hops[queue[0]] < v.Integer("radius"); queue = queue[1:] {
		for _, next := range network.Neighbours(queue[0]) {
			if _, seen := hops[next.Node]; !seen {
				if hops[next.Node], queue = hops[queue[0]]+1, append(queue, next.Node); network.Caches[next.Node].Capacity > 0 {
					p.near = append(p.near, next.Node)
				}
			}
		}
	}
	slices.SortStableFunc(p.near, func(a, b int) int { return cmp.Compare(network.Route(a, n.ID).Delay, network.Route(b, n.ID).Delay) })
	if n.Cache != nil && n.Cache.Capacity() > 0 {
		n.After(p.period)
	}
	return p
}

// summarise sets a chunk's bits in a summary, or only looks at them. It reports whether all were set.
func summarise(blocks [][]byte, chunk Chunk, set bool) bool {
	x := chunk.Object*0x9e3779b97f4a7c15 + uint64(chunk.Index)
	next := func(n int) int {
		x += 0x9e3779b97f4a7c15
		z := (x ^ x>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		return int((z ^ z>>31) % uint64(n))
	}
	block := blocks[next(len(blocks))]
	for range summaryHashes {
		if len(block) == 0 {
			return false
		}
		if bit := next(8 * len(block)); set {
			block[bit/8] |= 1 << (bit % 8)
		} else if block[bit/8]&(1<<(bit%8)) == 0 {
			return false
		}
	}
	return true
}

func (p *neighbour) Timer() {
	p.node.After(p.period)
	held := slices.Collect(p.node.Held)
	size := (len(held)*summaryBits + 7) / 8
	blocks := make([][]byte, max(1, (size+summaryBlock-1)/summaryBlock))
	for i := range blocks {
		blocks[i] = make([]byte, (size+len(blocks)-1)/len(blocks))
	}
	for _, slot := range held {
		chunk, _ := p.node.Cache.Chunk(slot)
		summarise(blocks, chunk, true)
	}
	for i, block := range blocks {
		message := append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(i)), uint32(len(blocks))), block...)
		for _, to := range p.near {
			p.node.Send(to, message)
		}
	}
}

func (p *neighbour) ReceiveMessage(from int, message []byte) {
	i, blocks := binary.BigEndian.Uint32(message), int(binary.BigEndian.Uint32(message[4:]))
	if len(p.summaries[from]) != blocks {
		p.summaries[from] = make([][]byte, blocks)
	}
	p.summaries[from][i] = append(p.summaries[from][i][:0], message[summaryHeader:]...)
}

// Arrive redirects an Interest once at most, and never to the router that it has just missed at.
func (p *neighbour) Arrive(in *Interest) bool {
	if in.Detours > 0 || p.node.Cache.Find(in.Chunk) != NoSlot {
		return true
	}
	network := p.node.Network()
	for _, other := range p.near {
		summary := p.summaries[other]
		if route := network.Route(p.node.ID, other); summary != nil && route.Hops > 0 && route.Face != in.Face && summarise(summary, in.Chunk, false) {
			in.Target = other
			break
		}
	}
	return true
}

func (*neighbour) Keep(*Interest, *Data) bool { return true }
