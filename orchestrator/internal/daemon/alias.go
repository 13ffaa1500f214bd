package daemon

// Nodes know a chunk of the catalogue by one name, /cachenet/PRODUCER/OBJECT/seg=N. Applications
// also ask by a prefix, by an implicit digest, and under a version that they find in the object's
// metadata. This file turns such an Interest into one for the chunk, and turns the answer back.

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// catalogueVersion is the component v=1, under which every object of the catalogue can be fetched.
const catalogueVersion = "\x36\x01\x01"

// alias is an Interest that asked for a chunk of the catalogue by another name.
type alias struct {
	interest wire.Packet
	// rename is the name that the Data must have, and digest its implicit digest. Either may be nil.
	rename, digest []byte
}

// resolve prepares an Interest for a node. If it asks for a chunk of the catalogue, it gets the
// chunk's own name, size and popularity. found is false if the catalogue has no such chunk.
func (d *daemon) resolve(p *wire.Packet) (a *alias, found bool) {
	if p.Outside() && bytes.HasPrefix(p.Raw.Name, []byte(wire.CataloguePrefix)) {
		a = d.catalogue.rewrite(p)
	}
	return a, p.Outside() || d.catalogue.describe(p)
}

// rewrite replaces an alias by the Interest for its chunk. It returns nil for any other Interest.
func (c *catalogue) rewrite(p *wire.Packet) *alias {
	a := &alias{interest: wire.Packet{Raw: new(wire.Raw)}}
	_, _ = wire.Decode(bytes.Clone(p.Raw.Bytes), &a.interest, a.interest.Raw) // These bytes were decoded once before.
	a.interest.Nonce = p.Nonce
	name := a.interest.Raw.Name
	if rest, typ, value := cutLast(name); typ == typeDigest {
		name, a.digest = rest, value
	} else if typ != typeSegment && p.Flags&wire.CanBePrefix != 0 {
		name = c.firstUnder(name)
	}
	object, segment, ok := cutSegment(name)
	own := wire.AppendNumber(slices.Clone(bytes.TrimSuffix(object, []byte(catalogueVersion))), typeSegment, segment)
	if !bytes.Equal(own, name) {
		a.rename = name
	}
	_, fields, _ := wire.Element(wire.AppendInterest(nil, own, p))
	if limit := p.Raw.HopLimit; limit != nil {
		fields = wire.AppendElement(fields, typeHopLimit, limit)
	}
	var chunk wire.Packet
	if _, err := wire.Decode(wire.AppendElement(nil, typeInterest, fields), &chunk, new(wire.Raw)); !ok || err != nil || chunk.Outside() {
		return nil
	}
	*p = chunk
	return a
}

// firstUnder returns the name of the first chunk under a prefix. If the prefix stops short of an
// object, that is the first chunk of the most popular object under it.
func (c *catalogue) firstUnder(prefix []byte) []byte {
	const searched = 1 << 16
	if _, isObject := objectNamed(bytes.TrimSuffix(prefix, []byte(catalogueVersion))); !isObject {
		var name []byte
		for object := range uint64(min(c.info.Objects, searched)) {
			if name = wire.AppendName(name[:0], c.producerOf(object+1), policy.Chunk{Object: object + 1, Index: 1}); bytes.HasPrefix(name, prefix) {
				return name
			}
		}
	}
	return wire.AppendNumber(slices.Clone(prefix), typeSegment, 0)
}

// objectNamed reads /cachenet/PRODUCER/OBJECT, and returns the Interest for its first chunk.
func objectNamed(name []byte) (first wire.Packet, ok bool) {
	_, err := wire.Decode(wire.AppendInterest(nil, wire.AppendNumber(slices.Clone(name), typeSegment, 0), &first), &first, new(wire.Raw))
	return first, err == nil && !first.Outside()
}

// answer turns the Data or Nack for a chunk into the answer to the alias, which may be nil.
func (a *alias) answer(p wire.Packet) wire.Packet {
	switch {
	case a == nil:
		return p
	case p.Kind == wire.Nack:
		return nackOf(a.interest, p.Reason)
	case a.rename != nil:
		data := wire.AppendData(nil, a.rename, p.Raw.Content, uint64(p.Raw.Freshness.Milliseconds()), p.Last)
		p.Raw = &wire.Raw{Bytes: data, Name: a.rename, Content: p.Raw.Content}
	}
	if a.digest != nil {
		if digest := sha256.Sum256(p.Raw.Bytes); !bytes.Equal(a.digest, digest[:]) {
			return nackOf(a.interest, wire.NoRoute)
		}
	}
	return p
}

// metadata returns the Data that names an object's version, if that is what an Interest asks for.
// Otherwise it returns nil.
func (c *catalogue) metadata(p *wire.Packet) []byte {
	object, isMetadata := bytes.CutSuffix(p.Raw.Name, []byte(metadata))
	if !isMetadata || p.Flags&wire.CanBePrefix == 0 {
		return nil
	}
	if first, ok := objectNamed(object); !ok || !c.describe(&first) {
		return nil
	}
	name := wire.AppendNumber(slices.Concat(p.Raw.Name, []byte(catalogueVersion)), typeSegment, 0)
	return wire.AppendData(nil, name, wire.AppendElement(nil, typeName, slices.Concat(object, []byte(catalogueVersion))), localFreshnessMS, 1)
}
