package policy

// mcd is Move Copy Down (Laoutaris et al., 2004): as lcd, but the cache that was hit drops its copy.
type mcd struct {
	Base
	cache Cache
}

func mcdDefinition() Definition {
	return Definition{
		Name:    "mcd",
		Summary: "a hit moves the chunk one cache nearer to the consumer",
		New:     func(n *Node, _ Values) Policy { return mcd{cache: n.Cache} },
	}
}

func (p mcd) Serve(in *Interest, _ *Data, slot Slot) {
	if slot != NoSlot && in.Below > 0 {
		p.cache.Evict(slot)
	}
}

func (mcd) Keep(_ *Interest, data *Data) bool { return data.Above == 0 }
