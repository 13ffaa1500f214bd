package wire

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/cachenet/cachenet/policy"
)

// The sizes of our link headers.
const (
	stampSize   = 12
	trailSize   = 39
	valueSize   = 12
	tagSize     = 20
	addressSize = 14
	versionSize = 24
)

// travelling is the flags that NDN itself has no place for.
const travelling = Counted | Cached | Copied | Stale

// AppendFrame appends p as it crosses a link: its PIT token, our headers, and the packet.
func (e *Encoder) AppendFrame(b []byte, p *Packet, stamp Stamp) []byte {
	var token [8]byte
	binary.BigEndian.PutUint64(token[:], p.Token)
	packet := e.network(p)
	var room [192]byte
	h := appendStamp(appendAnswer(room[:0], p, token[:]), stamp)
	h = appendTrail(appendHeader(h, typeTrail, trailSize), p)
	if p.Value != 0 {
		h = binary.BigEndian.AppendUint32(appendHeader(h, typeValue, valueSize), p.Owner)
		h = binary.BigEndian.AppendUint64(h, math.Float64bits(p.Value))
	}
	if p.Tag != (policy.Tag{}) {
		h = append(binary.BigEndian.AppendUint32(appendHeader(h, typeTag, tagSize), p.Owner), p.Tag[:]...)
	}
	if p.Address != (Address{}) {
		h = appendAddress(appendHeader(h, typeAddress, addressSize), p)
	}
	if p.Version != (Version{}) {
		h = appendVersion(appendHeader(h, typeVersion, versionSize), p.Version)
	}
	return appendLinkPacket(b, h, packet)
}

// AppendPlain appends p as an outside application gets it: without our headers, with the given
// PIT token, and bare if it needs no link packet.
func (e *Encoder) AppendPlain(b []byte, p *Packet, token []byte) []byte {
	headers := appendAnswer(nil, p, token)
	if len(headers) == 0 {
		return append(b, e.network(p)...)
	}
	return appendLinkPacket(b, headers, e.network(p))
}

// AppendIdle appends a link packet that holds nothing but a stamp.
func AppendIdle(b []byte, stamp Stamp) []byte {
	return AppendElement(b, typeLinkPacket, appendStamp(nil, stamp))
}

func appendLinkPacket(b, headers, packet []byte) []byte {
	headers = appendHeader(headers, typeFragment, len(packet))
	b = appendHeader(b, typeLinkPacket, len(headers)+len(packet))
	return append(append(b, headers...), packet...)
}

// appendAnswer appends the standard headers: the PIT token, the Nack, the cache policy and the
// congestion mark.
func appendAnswer(b []byte, p *Packet, token []byte) []byte {
	if len(token) > 0 {
		b = AppendElement(b, typePitToken, token)
	}
	if p.Kind == Nack {
		b = AppendNumber(appendHeader(b, typeNack, 5), typeNackReason, uint64(p.Reason))
	}
	if p.Flags&NoCache != 0 {
		b = AppendNumber(appendHeader(b, typeCachePolicy, 5), typeCachePolicyType, 1)
	}
	if p.Flags&Marked != 0 {
		b = AppendNumber(b, typeCongestionMark, 1)
	}
	return b
}

func appendStamp(b []byte, stamp Stamp) []byte {
	b = binary.BigEndian.AppendUint32(appendHeader(b, typeStamp, stampSize), stamp.Run)
	return binary.BigEndian.AppendUint64(b, uint64(stamp.Due))
}

// The trail is flags, outcome, hops, caches, last chunk and size; then a Data's server, or an
// Interest's rank; then its share, the link's outages and the object's size.
func appendTrail(b []byte, p *Packet) []byte {
	b = append(b, byte(p.Flags&travelling), byte(p.Outcome))
	b = binary.BigEndian.AppendUint16(b, p.Hops)
	b = binary.BigEndian.AppendUint16(b, p.Caches)
	b = binary.BigEndian.AppendUint32(b, p.Last)
	b = binary.BigEndian.AppendUint64(b, uint64(p.Size))
	if p.Kind.IsData() {
		b = binary.BigEndian.AppendUint32(b, uint32(p.Server))
	} else {
		b = binary.BigEndian.AppendUint32(b, p.Rank)
	}
	b = append(binary.BigEndian.AppendUint64(b, math.Float64bits(p.Share)), p.Outages)
	return binary.BigEndian.AppendUint64(b, uint64(p.ObjectSize))
}

func readTrail(b []byte, p *Packet) bool {
	p.Flags |= Flags(b[0]) & travelling
	p.Outcome = Outcome(b[1])
	p.Hops, p.Caches = binary.BigEndian.Uint16(b[2:]), binary.BigEndian.Uint16(b[4:])
	p.Last, p.Size = binary.BigEndian.Uint32(b[6:]), int64(binary.BigEndian.Uint64(b[10:]))
	if n := binary.BigEndian.Uint32(b[18:]); p.Kind == Data {
		p.Server = int32(n)
	} else {
		p.Rank = n
	}
	p.Share, p.Outages = math.Float64frombits(binary.BigEndian.Uint64(b[22:])), b[30]
	p.ObjectSize = int64(binary.BigEndian.Uint64(b[31:]))
	return p.Outcome < Failed && p.Size >= 0
}

// The address header is the target, the origin, the nonce, the leg and the packet's kind.
func appendAddress(b []byte, p *Packet) []byte {
	for _, n := range [...]uint32{uint32(p.Target), uint32(p.Origin), p.Nonce} {
		b = binary.BigEndian.AppendUint32(b, n)
	}
	return append(b, p.Leg, byte(p.Kind))
}

func readAddress(b []byte, p *Packet) bool {
	p.Address = Address{Target: int32(binary.BigEndian.Uint32(b)), Origin: int32(binary.BigEndian.Uint32(b[4:])), Leg: b[12]}
	kind := Kind(b[13])
	if p.Kind == Data && kind.IsData() && kind <= Message {
		p.Kind, p.Nonce = kind, binary.BigEndian.Uint32(b[8:])
	}
	if p.Kind == Message {
		p.Payload = string(p.Raw.Content)
	}
	return p.Kind == kind && p.Target >= 0 && p.Origin >= 0
}

func appendVersion(b []byte, v Version) []byte {
	for _, t := range [...]time.Duration{v.TTL, v.Expires, v.Outdated} {
		b = binary.BigEndian.AppendUint64(b, uint64(t))
	}
	return b
}

func readVersion(b []byte) Version {
	at := func(i int) time.Duration { return time.Duration(binary.BigEndian.Uint64(b[8*i:])) }
	return Version{at(0), at(1), at(2)}
}
