package wire

import (
	"bytes"
	"math"
	"strconv"

	"github.com/cespare/xxhash/v2"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy"
)

// A name here is its encoded components, without the Name element's own type and length. So one
// name is a prefix of another exactly when its bytes are.

// CataloguePrefix starts every name of the catalogue: /cachenet/PRODUCER/OBJECT/seg=N, where
// producers and segments count from 0.
const CataloguePrefix = "\x08\x08cachenet"

const outsideBit = 1 << 63

// MaxObject is the highest number that an object of the catalogue can have.
const MaxObject = 1e18 - 1

// ProducerOf spreads objects over producers, by a hash of the object and the catalogue's seed.
func ProducerOf(object uint64, producers int, seed uint64) uint16 {
	return uint16(flat.Key{Object: object + (seed-1)*0xd1342543de82ef95}.Hash() >> 32 * uint64(producers) >> 32)
}

// AppendName appends the name of a catalogue chunk.
func AppendName(b []byte, producer uint16, chunk policy.Chunk) []byte {
	b = append(b, CataloguePrefix...)
	for _, n := range [...]uint64{uint64(producer), chunk.Object} {
		at := len(b)
		b = strconv.AppendUint(append(b, typeGeneric, 0), n, 10)
		b[at+1] = byte(len(b) - at - 2)
	}
	return AppendNumber(b, typeSegment, uint64(chunk.Index-1))
}

// decimal reads a component that spells a number in its only spelling.
func decimal(name []byte) (n uint64, rest []byte, ok bool) {
	typ, digits, rest := Element(name)
	if typ != typeGeneric || len(digits) == 0 || len(digits) > 18 || digits[0] == '0' && len(digits) > 1 {
		return 0, nil, false
	}
	for _, d := range digits {
		if d < '0' || d > '9' {
			return 0, nil, false
		}
		n = n*10 + uint64(d-'0')
	}
	return n, rest, true
}

// segmentIndex reads a lone segment component, in its shortest form, as a chunk index.
func segmentIndex(component []byte) (uint32, bool) {
	typ, value, rest := Element(component)
	n, ok := Number(value)
	shortest := len(component) == 2+len(value) && (len(value) == 1 || n>>(4*len(value)) != 0)
	return uint32(n + 1), typ == typeSegment && len(rest) == 0 && ok && shortest && n < math.MaxUint32
}

func catalogueKey(name []byte) (producer uint16, chunk policy.Chunk, ok bool) {
	rest, ok1 := bytes.CutPrefix(name, []byte(CataloguePrefix))
	p, rest, ok2 := decimal(rest)
	object, rest, ok3 := decimal(rest)
	index, ok4 := segmentIndex(rest)
	return uint16(p), policy.Chunk{Object: object, Index: index}, ok1 && ok2 && ok3 && ok4 && p <= math.MaxUint16
}

// OutsideKey identifies a well-formed name outside the catalogue. The segments of one name are
// the chunks of one object, and any other name is an object of one chunk.
func OutsideKey(name []byte) policy.Chunk {
	last := 0
	for end := range Prefixes(name) {
		if end < len(name) {
			last = end
		}
	}
	if index, ok := segmentIndex(name[last:]); ok {
		return policy.Chunk{Object: xxhash.Sum64(name[:last]) | outsideBit, Index: index}
	}
	return policy.Chunk{Object: ^xxhash.Sum64(name) | outsideBit, Index: 1}
}

// Prefixes yields the length in bytes of each prefix of a name, from the empty one to the whole.
func Prefixes(name []byte) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for rest := name; yield(len(name)-len(rest)) && len(rest) > 0; {
			_, _, rest = Element(rest)
		}
	}
}

// ValidName reports whether name is whole components of allowed types.
func ValidName(name []byte) bool {
	for len(name) > 0 {
		var typ uint64
		if typ, _, name = Element(name); typ == 0 || typ > math.MaxUint16 {
			return false
		}
	}
	return true
}
