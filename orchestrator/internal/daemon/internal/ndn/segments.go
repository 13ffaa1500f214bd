package ndn

import (
	"bytes"

	"github.com/cachenet/cachenet/node/wire"
)

// metadata is the keyword under which a producer names an object's latest version.
const metadata = "\x20\x08metadata"

// CutSegment splits a name that ends in a segment into the object's name and the segment's number.
func CutSegment(name []byte) (object []byte, segment uint64, ok bool) {
	for end := range wire.Prefixes(name) {
		if typ, value, rest := wire.Element(name[end:]); typ == TypeSegment && len(rest) == 0 {
			segment, ok = wire.Number(value)
			return name[:end], segment, ok
		}
	}
	return nil, 0, false
}

// Version returns the name that a Data points to, if it is the metadata of the object asked for.
func Version(asked []byte, data *wire.Raw) (name []byte, ok bool) {
	typ, name, _ := wire.Element(data.Content)
	rest, _ := bytes.CutPrefix(data.Name, asked)
	return name, bytes.HasPrefix(rest, []byte(metadata)) && typ == typeName && len(name) > 0 && wire.ValidName(name)
}
