package wire

import (
	"crypto/sha256"
	"encoding/binary"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/policy"
)

// catalogueFreshnessMS is the FreshnessPeriod of the catalogue's Data that has no lifetime.
const catalogueFreshnessMS = 3_600_000

// messageName is the name of every Message: /localhop/cachenet/message.
const messageName = "\x08\x08localhop" + CataloguePrefix + "\x08\x07message"

// signatureBits sizes the table of signatures that a producer remembers.
const signatureBits = 14

// Encoder turns packets into bytes. It reuses its buffers, so it serves one goroutine.
type Encoder struct {
	packet, body, content []byte
	signatures            []signature
}

type signature struct {
	chunk    policy.Chunk
	ttl      time.Duration
	size     int32
	last     uint32
	producer uint16
	digest   [sha256.Size]byte
}

// network returns p as a bare Interest or Data, valid until the next call. A packet without Raw
// is the catalogue's, and is made here.
func (e *Encoder) network(p *Packet) []byte {
	var room [64]byte
	switch {
	case p.Raw != nil && p.Kind.IsData():
		return p.Raw.Bytes
	case p.Raw != nil:
		return e.withNonce(p.Raw, p.Nonce)
	case p.Kind == Message:
		e.packet = AppendData(e.packet[:0], []byte(messageName), []byte(p.Payload), 0, 0)
		return e.packet
	case p.Kind.IsData():
		return e.chunk(AppendName(room[:0], p.Producer, p.Chunk), p)
	}
	e.packet = AppendInterest(e.packet[:0], AppendName(room[:0], p.Producer, p.Chunk), p)
	return e.packet
}

// withNonce returns an Interest that arrived, with its nonce set.
func (e *Encoder) withNonce(raw *Raw, nonce uint32) []byte {
	_, _, header := Header(raw.Bytes)
	before, after := raw.Bytes[header:raw.nonceAt], raw.Bytes[raw.nonceAt:]
	if raw.hasNonce {
		after = after[6:]
	}
	b := append(appendHeader(e.packet[:0], typeInterest, len(before)+6+len(after)), before...)
	e.packet = append(appendNonce(b, nonce), after...)
	return e.packet
}

func appendNonce(b []byte, nonce uint32) []byte {
	return binary.BigEndian.AppendUint32(append(b, typeNonce, 4), nonce)
}

// AppendInterest appends an Interest for name, with the flags, nonce and lifetime of p.
func AppendInterest(b, name []byte, p *Packet) []byte {
	var room [96]byte
	body := AppendElement(room[:0], typeName, name)
	if p.Flags&CanBePrefix != 0 {
		body = append(body, typeCanBePrefix, 0)
	}
	if p.Flags&MustBeFresh != 0 {
		body = append(body, typeMustBeFresh, 0)
	}
	body = AppendNumber(appendNonce(body, p.Nonce), typeLifetime, uint64(p.LifetimeMS))
	return AppendElement(b, typeInterest, body)
}

// chunk makes the Data of a catalogue chunk. Its content is its name and then zeros.
func (e *Encoder) chunk(name []byte, p *Packet) []byte {
	if e.signatures == nil {
		e.signatures, e.content = make([]signature, 1<<signatureBits), make([]byte, MaxPayload)
	}
	clear(e.content[:64])
	copy(e.content, name)
	size := int32(min(p.Size, MaxPayload))
	freshnessMS, ttl := uint64(catalogueFreshnessMS), p.Version.TTL
	if ttl > 0 {
		freshnessMS = uint64(ttl.Milliseconds())
	}
	e.body = appendSigned(e.body[:0], name, e.content[:size], freshnessMS, p.Last)
	s := &e.signatures[flat.Key(p.Chunk).Hash()>>(64-signatureBits)]
	if s.chunk != p.Chunk || s.ttl != ttl || s.size != size || s.last != p.Last || s.producer != p.Producer {
		*s = signature{p.Chunk, ttl, size, p.Last, p.Producer, sha256.Sum256(e.body)}
	}
	e.packet = appendSealed(e.packet[:0], e.body, &s.digest)
	return e.packet
}

// AppendData appends a Data signed with DigestSha256. last is the index of the object's last
// chunk; it and freshnessMS are left out if 0.
func AppendData(b, name, content []byte, freshnessMS uint64, last uint32) []byte {
	signed := appendSigned(nil, name, content, freshnessMS, last)
	digest := sha256.Sum256(signed)
	return appendSealed(b, signed, &digest)
}

// appendSigned appends the part of a Data that its signature covers.
func appendSigned(b, name, content []byte, freshnessMS uint64, last uint32) []byte {
	var metaRoom, finalRoom [24]byte
	meta := metaRoom[:0]
	if freshnessMS > 0 {
		meta = AppendNumber(meta, typeFreshness, freshnessMS)
	}
	if last > 0 {
		meta = AppendElement(meta, typeFinalBlock, AppendNumber(finalRoom[:0], typeSegment, uint64(last-1)))
	}
	b = AppendElement(AppendElement(b, typeName, name), typeMetaInfo, meta)
	return append(AppendElement(b, typeContent, content), typeSignatureInfo, 3, typeSignatureType, 1, 0)
}

func appendSealed(b, signed []byte, digest *[sha256.Size]byte) []byte {
	b = append(appendHeader(b, typeData, len(signed)+2+len(digest)), signed...)
	return AppendElement(b, typeSignatureValue, digest[:])
}
