package trace

import (
	"hash/maphash"

	"github.com/cachenet/cachenet/internal/flat"
)

// numbering numbers names from 0. It keeps 95 bits of hash and not the name, which for MaxObjects
// names leaves a chance below 1e-12 that any two are confused.
type numbering struct {
	seeds [2]maphash.Seed
	table flat.Table
}

func newNumbering() numbering {
	return numbering{seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

func (n *numbering) of(name []byte) uint32 {
	key := flat.Key{Object: maphash.Bytes(n.seeds[0], name), Index: uint32(maphash.Bytes(n.seeds[1], name)) | 1}
	number, known := n.table.Get(key)
	if !known {
		number = int32(n.table.Len())
		n.table.Put(key, number)
	}
	return uint32(number)
}
