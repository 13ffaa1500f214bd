package policy

import "github.com/cachenet/cachenet/policy/order"

// klru is k-LRU (Martina, Garetto and Leonardi, 2014). A name must pass through k - 1 LRU lists of
// names before its chunk is kept.
type klru struct {
	Base
	cache Cache
	lists []Ghosts
	// units and chunks sum over the Data seen. Their ratio gives the lists' length where a cache's
	// size is in bytes.
	units, chunks float64
}

func klruDefinition() Definition {
	return Definition{
		Name:    "klru",
		Aliases: []string{"k-LRU"},
		Summary: "a chunk is kept only once its name has passed through k - 1 lru lists of names",
		Params:  []Param{Integer("k", 2, 1, 64, "the number of stages, the cache included")},
		New: func(n *Node, v Values) Policy {
			p := &klru{cache: n.Cache}
			for range v.Integer("k") - 1 {
				p.lists = append(p.lists, NewGhosts(1))
			}
			return p
		},
	}
}

// Arrive sets the Interest's Note to 1 if its name was in the last list.
func (p *klru) Arrive(in *Interest) bool {
	length := p.cache.Capacity()
	if p.chunks > 0 {
		length = max(1, int64(float64(length)/(p.units/p.chunks)))
	}
	wasInPrevious := true
	for i := range p.lists {
		list := &p.lists[i]
		wasHere := list.Take(in.Chunk) != order.None
		if wasHere || wasInPrevious {
			list.Add(0, in.Chunk, 1)
			list.Trim(0, length)
		}
		wasInPrevious = wasHere
	}
	if wasInPrevious {
		in.Note = 1
	}
	return true
}

func (*klru) Join(first, in *Interest) { first.Note |= in.Note }

func (p *klru) Keep(in *Interest, data *Data) bool {
	p.units, p.chunks = p.units+float64(p.cache.Units(data.Size)), p.chunks+1
	return in.Note == 1
}
