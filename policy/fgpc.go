package policy

// fgpc is Fine-Grained Popularity-based Caching (Ong Mau et al., 2014).
type fgpc struct {
	mpc
	cache Cache
}

func fgpcDefinition() Definition {
	return Definition{
		Name:    "fgpc",
		Summary: "a cache keeps any chunk while it has room, and then only popular ones (Ong Mau et al.)",
		Params:  mpcDefinition().Params,
		New:     func(n *Node, v Values) Policy { return &fgpc{newMPC(v), n.Cache} },
	}
}

func (p *fgpc) Keep(in *Interest, data *Data) bool {
	return p.cache.Used()+p.cache.Units(data.Size) <= p.cache.Capacity() || p.mpc.Keep(in, data)
}
