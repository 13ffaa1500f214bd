package wire

import (
	"encoding/binary"
	"errors"
)

// Types of NDN v0.3 and NDNLPv2.
const (
	typeInterest        = 5
	typeData            = 6
	typeName            = 7
	typeGeneric         = 8
	typeNonce           = 10
	typeLifetime        = 12
	typeMustBeFresh     = 18
	typeMetaInfo        = 20
	typeContent         = 21
	typeSignatureInfo   = 22
	typeSignatureValue  = 23
	typeFreshness       = 25
	typeFinalBlock      = 26
	typeSignatureType   = 27
	typeForwardingHint  = 30
	typeCanBePrefix     = 33
	typeHopLimit        = 34
	typeParameters      = 36
	typeSegment         = 50
	typeFragment        = 80
	typeSequence        = 81
	typeFragIndex       = 82
	typeFragCount       = 83
	typePitToken        = 98
	typeLinkPacket      = 100
	typeNack            = 800
	typeNackReason      = 801
	typeCachePolicy     = 820
	typeCachePolicyType = 821
	typeCongestionMark  = 832

	// Our own link headers. Others ignore types from 800 to 959 that are divisible by 4.
	typeStamp   = 900
	typeTrail   = 904
	typeValue   = 908
	typeTag     = 912
	typeAddress = 916
	typeVersion = 920
)

// ErrMalformed is the error for every packet that cannot be read.
var ErrMalformed = errors.New("malformed NDN packet")

// varNumber reads a type or a length, and returns the bytes it took: 0 if b is too short.
func varNumber(b []byte) (v uint64, n int) {
	switch {
	case len(b) == 0:
		return 0, 0
	case b[0] < 253:
		return uint64(b[0]), 1
	}
	width := 2 << (b[0] - 253)
	if len(b) <= width {
		return 0, 0
	}
	v, _ = Number(b[1 : 1+width])
	return v, 1 + width
}

// Header reads the type and length of the element that b starts with. It returns the number of
// bytes that they take, or 0 if b is too short to tell.
func Header(b []byte) (typ, length uint64, n int) {
	typ, i := varNumber(b)
	length, j := varNumber(b[i:])
	if i == 0 || j == 0 {
		return 0, 0, 0
	}
	return typ, length, i + j
}

// Element splits off the element that b starts with. Its type is 0 if there is no whole element.
func Element(b []byte) (typ uint64, value, rest []byte) {
	typ, length, n := Header(b)
	if n == 0 || length > uint64(len(b)-n) {
		return 0, nil, nil
	}
	return typ, b[n : n+int(length)], b[n+int(length):]
}

// Number reads a non-negative integer, which is 1, 2, 4 or 8 bytes long.
func Number(b []byte) (uint64, bool) {
	switch len(b) {
	case 1:
		return uint64(b[0]), true
	case 2:
		return uint64(binary.BigEndian.Uint16(b)), true
	case 4:
		return uint64(binary.BigEndian.Uint32(b)), true
	case 8:
		return binary.BigEndian.Uint64(b), true
	}
	return 0, false
}

// appendVarNumber writes a type or a length, which in a packet is always below 65,536.
func appendVarNumber(b []byte, v int) []byte {
	if v < 253 {
		return append(b, byte(v))
	}
	return append(b, 253, byte(v>>8), byte(v))
}

func appendHeader(b []byte, typ, length int) []byte {
	return appendVarNumber(appendVarNumber(b, typ), length)
}

// AppendElement appends an element with the given value.
func AppendElement(b []byte, typ int, value []byte) []byte {
	return append(appendHeader(b, typ, len(value)), value...)
}

// AppendNumber appends an element that holds a non-negative integer in its shortest form.
func AppendNumber(b []byte, typ int, v uint64) []byte {
	var full [8]byte
	binary.BigEndian.PutUint64(full[:], v)
	width := 1
	for width < 8 && v>>(8*width) != 0 {
		width *= 2
	}
	return AppendElement(b, typ, full[8-width:])
}

// critical reports whether a packet with an element of this type, unknown to us, must be refused.
func critical(typ uint64) bool { return typ < 32 || typ%2 == 1 }
