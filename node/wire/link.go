package wire

import (
	"encoding/binary"
	"math"
)

// The sizes of our link headers.
const (
	stampSize = 12
	trailSize = 31
	valueSize = 12
)

// travelling is the flags that NDN itself has no place for.
const travelling = Counted | Cached | Copied

// AppendFrame appends p as it crosses a link: its PIT token, our headers, and the packet.
func (e *Encoder) AppendFrame(b []byte, p *Packet, stamp Stamp) []byte {
	var token [8]byte
	binary.BigEndian.PutUint64(token[:], p.Token)
	packet := e.network(p)
	var room [128]byte
	h := appendStamp(appendAnswer(room[:0], p, token[:]), stamp)
	h = appendTrail(appendHeader(h, typeTrail, trailSize), p)
	if p.Value != 0 {
		h = binary.BigEndian.AppendUint32(appendHeader(h, typeValue, valueSize), p.Owner)
		h = binary.BigEndian.AppendUint64(h, math.Float64bits(p.Value))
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
// Interest's rank; then its share, and the link's outages.
func appendTrail(b []byte, p *Packet) []byte {
	b = append(b, byte(p.Flags&travelling), byte(p.Outcome))
	b = binary.BigEndian.AppendUint16(b, p.Hops)
	b = binary.BigEndian.AppendUint16(b, p.Caches)
	b = binary.BigEndian.AppendUint32(b, p.Last)
	b = binary.BigEndian.AppendUint64(b, uint64(p.Size))
	if p.Kind == Data {
		b = binary.BigEndian.AppendUint32(b, uint32(p.Server))
	} else {
		b = binary.BigEndian.AppendUint32(b, p.Rank)
	}
	return append(binary.BigEndian.AppendUint64(b, math.Float64bits(p.Share)), p.Outages)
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
	return p.Outcome < Failed && p.Size >= 0
}
