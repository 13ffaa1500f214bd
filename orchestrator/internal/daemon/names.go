package daemon

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node/wire"
)

// Types of NDN v0.3.
const (
	typeDigest   = 1
	typeInterest = 5
	typeName     = 7
	typeGeneric  = 8
	typeHopLimit = 34
	typeVersion  = 54
	// typeSegment is the component that numbers an object's chunks, from 0.
	typeSegment = 50
)

// convention is a type of component that a URI gives by a word. Its value is a number or a digest.
type convention struct {
	word   string
	typ    int
	digest bool
}

var conventions = [...]convention{
	{"sha256digest", typeDigest, true}, {"params-sha256", 2, true},
	{"seg", typeSegment, false}, {"off", 52, false}, {"v", typeVersion, false}, {"t", 56, false}, {"seq", 58, false},
}

// parseName reads a URI such as /video/v=3/seg=0. Its error is bad input.
func parseName(uri string) (name []byte, err error) {
	path, ok := strings.CutPrefix(strings.TrimPrefix(uri, "ndn:"), "/")
	if !ok {
		return nil, badinput.Errorf("%q is not an NDN name; begin it with /", uri)
	}
	for text := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' }) {
		if name, ok = appendComponent(name, text); !ok {
			return nil, badinput.Errorf("%q is not a component of an NDN name; write text with %%XX for other bytes, or a typed one such as seg=0 or 32=text", text)
		}
		if len(name) > wire.MaxPayload {
			return nil, badinput.Errorf("the name is longer than the limit of %d bytes", wire.MaxPayload)
		}
	}
	return name, nil
}

func appendComponent(name []byte, text string) (_ []byte, ok bool) {
	typ := uint64(typeGeneric)
	if word, rest, typed := strings.Cut(text, "="); typed {
		for _, c := range conventions {
			if c.word == word && c.digest {
				digest, err := hex.DecodeString(rest)
				return wire.AppendElement(name, c.typ, digest), err == nil && len(digest) == 32
			} else if c.word == word {
				n, err := strconv.ParseUint(rest, 10, 64)
				return wire.AppendNumber(name, c.typ, n), err == nil
			}
		}
		var err error
		if typ, err = strconv.ParseUint(word, 10, 16); err != nil || typ == 0 {
			return nil, false
		}
		text = rest
	}
	ok = true
	if strings.Trim(text, ".") == "" { // Three more periods keep it apart from . and ..
		text, ok = strings.CutPrefix(text, "...")
	}
	value, err := url.PathUnescape(text)
	return wire.AppendElement(name, int(typ), []byte(value)), ok && err == nil
}

// URI writes a well-formed name so that ParseName reads it back.
func URI(name []byte) string {
	if len(name) == 0 {
		return "/"
	}
	var b strings.Builder
	for len(name) > 0 {
		typ, value, rest := wire.Element(name)
		b.WriteString("/" + component(int(typ), value))
		name = rest
	}
	return b.String()
}

func component(typ int, value []byte) string {
	n, isNumber := wire.Number(value)
	for _, c := range conventions {
		if c.typ == typ && c.digest && len(value) == 32 {
			return c.word + "=" + hex.EncodeToString(value)
		} else if c.typ == typ && !c.digest && isNumber && len(wire.AppendNumber(nil, typ, n)) == 2+len(value) {
			return fmt.Sprintf("%s=%d", c.word, n)
		}
	}
	text := strings.ReplaceAll(url.QueryEscape(string(value)), "+", "%20")
	if strings.Trim(text, ".") == "" {
		text += "..."
	}
	if typ != typeGeneric {
		text = strconv.Itoa(typ) + "=" + text
	}
	return text
}

// metadata is the keyword under which a producer names an object's latest version.
const metadata = "\x20\x08metadata"

// cutLast splits off the last component of a name. Its type is 0 if the name is empty.
func cutLast(name []byte) (rest []byte, typ uint64, value []byte) {
	for end := range wire.Prefixes(name) {
		if end < len(name) {
			rest = name[:end]
		}
	}
	typ, value, _ = wire.Element(name[len(rest):])
	return rest, typ, value
}

// cutSegment splits a name that ends in a segment into the object's name and the segment's number.
func cutSegment(name []byte) (object []byte, segment uint64, ok bool) {
	object, typ, value := cutLast(name)
	if segment, ok = wire.Number(value); !ok || typ != typeSegment {
		return nil, 0, false
	}
	return object, segment, true
}

// objectURI returns the URI of a chunk without its segment, if it ends in one.
func objectURI(chunk string) string {
	if last := strings.LastIndexByte(chunk, '/'); last > 0 && strings.HasPrefix(chunk[last:], "/seg=") {
		return chunk[:last]
	}
	return chunk
}

// Version returns the name that a Data points to, if it is the metadata of the object asked for.
func Version(asked []byte, data *wire.Raw) (name []byte, ok bool) {
	typ, name, _ := wire.Element(data.Content)
	rest, _ := bytes.CutPrefix(data.Name, asked)
	return name, bytes.HasPrefix(rest, []byte(metadata)) && typ == typeName && len(name) > 0 && wire.ValidName(name)
}
