package wire

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"time"
)

const (
	defaultLifetimeMS = 4000
	// maxLifetimeMS bounds how long an outside application can hold a pending entry.
	maxLifetimeMS = 3_600_000
	maxTokenSize  = 32
)

// Decode reads a frame: an Interest or a Data, bare or in an NDNLPv2 packet. It fills p and raw,
// which point into frame, and allocates nothing but a Message's payload. A link packet that holds no other leaves p.Kind 0.
func Decode(frame []byte, p *Packet, raw *Raw) (Stamp, error) {
	*p, *raw = Packet{Raw: raw}, Raw{}
	typ, fields, rest := Element(frame)
	if len(rest) > 0 {
		return Stamp{}, ErrMalformed
	}
	if typ != typeLinkPacket {
		return Stamp{}, decodeNetwork(frame, p)
	}
	var stamp Stamp
	var trail, address []byte
	nack := false
	for len(fields) > 0 {
		var value []byte
		typ, value, fields = Element(fields)
		ok := true
		switch typ {
		case typeFragment:
			ok = len(fields) == 0 && decodeNetwork(value, p) == nil
		case typePitToken:
			raw.Token = value
			if ok = len(value) > 0 && len(value) <= maxTokenSize; len(value) == 8 {
				p.Token = binary.BigEndian.Uint64(value)
			}
		case typeNack:
			_, reason, _ := Element(value)
			n, _ := Number(reason)
			nack, p.Reason = true, Reason(n)
		case typeCachePolicy:
			_, policy, _ := Element(value)
			if n, _ := Number(policy); n == 1 {
				p.Flags |= NoCache
			}
		case typeCongestionMark:
			if n, _ := Number(value); n > 0 {
				p.Flags |= Marked
			}
		case typeStamp:
			if ok = len(value) == stampSize; ok {
				stamp = Stamp{binary.BigEndian.Uint32(value), time.Duration(binary.BigEndian.Uint64(value[4:]))}
			}
		case typeTrail:
			trail, ok = value, len(value) == trailSize
		case typeValue:
			if ok = len(value) == valueSize; ok {
				p.Owner, p.Value = binary.BigEndian.Uint32(value), math.Float64frombits(binary.BigEndian.Uint64(value[4:]))
			}
		case typeTag:
			if ok = len(value) == tagSize; ok {
				p.Owner = binary.BigEndian.Uint32(value)
				copy(p.Tag[:], value[4:])
			}
		case typeAddress:
			address, ok = value, len(value) == addressSize
		case typeVersion:
			if ok = len(value) == versionSize; ok {
				p.Version = readVersion(value)
			}
		case typeSequence:
		case typeFragIndex, typeFragCount: // only a packet in one piece will do
			n, valid := Number(value)
			ok = valid && n == typ-typeFragIndex
		default:
			ok = typ >= 800 && typ <= 959 && typ%4 == 0
		}
		if !ok {
			return Stamp{}, ErrMalformed
		}
	}
	if nack {
		if p.Kind != Interest {
			return Stamp{}, ErrMalformed
		}
		p.Kind = Nack
	}
	if trail != nil && !readTrail(trail, p) || address != nil && !readAddress(address, p) {
		return Stamp{}, ErrMalformed
	}
	return stamp, nil
}

// decodeNetwork reads a bare Interest or Data.
func decodeNetwork(b []byte, p *Packet) error {
	typ, body, rest := Element(b)
	nameType, name, fields := Element(body)
	if len(rest) > 0 || len(b) > MaxPacket || nameType != typeName {
		return ErrMalformed
	}
	p.Raw.Bytes, p.Raw.Name = b, name
	var ok bool
	if p.Producer, p.Chunk, ok = catalogueKey(name); !ok {
		if !ValidName(name) {
			return ErrMalformed
		}
		p.Producer, p.Chunk = 0, OutsideKey(name)
	}
	if typ == typeInterest && len(name) > 0 && readInterest(fields, p) || typ == typeData && readData(body, fields, p) {
		return nil
	}
	return ErrMalformed
}

func readInterest(fields []byte, p *Packet) bool {
	raw := p.Raw
	p.Kind, p.LifetimeMS = Interest, defaultLifetimeMS
	raw.nonceAt = len(raw.Bytes) - len(fields)
	for len(fields) > 0 {
		typ, value, rest := Element(fields)
		ok := true
		switch typ {
		case typeCanBePrefix:
			p.Flags |= CanBePrefix
		case typeMustBeFresh:
			p.Flags |= MustBeFresh
		case typeForwardingHint, typeParameters:
		case typeNonce:
			if ok = len(value) == 4 && len(fields)-len(rest) == 6 && !raw.hasNonce; ok {
				p.Nonce, raw.hasNonce, raw.nonceAt = binary.BigEndian.Uint32(value), true, len(raw.Bytes)-len(fields)
			}
		case typeLifetime:
			var ms uint64
			ms, ok = Number(value)
			p.LifetimeMS = uint32(min(ms, math.MaxUint32))
			if p.Outside() {
				p.LifetimeMS = min(p.LifetimeMS, maxLifetimeMS)
			}
		case typeHopLimit:
			raw.HopLimit, ok = value, len(value) == 1
		default:
			ok = !critical(typ)
		}
		if !ok {
			return false
		}
		if !raw.hasNonce && (typ == typeCanBePrefix || typ == typeMustBeFresh || typ == typeForwardingHint) {
			raw.nonceAt = len(raw.Bytes) - len(rest)
		}
		fields = rest
	}
	return true
}

func readData(body, fields []byte, p *Packet) bool {
	raw := p.Raw
	p.Kind = Data
	hasInfo := false
	for len(fields) > 0 {
		typ, value, rest := Element(fields)
		switch typ {
		case typeMetaInfo:
			if !readMetaInfo(value, p) {
				return false
			}
		case typeContent:
			raw.Content, p.Size = value, int64(len(value))
		case typeSignatureInfo:
			hasInfo = true
		case typeSignatureValue:
			raw.signed, raw.signature = body[:len(body)-len(fields)], value
		default:
			if critical(typ) {
				return false
			}
		}
		fields = rest
	}
	return hasInfo && raw.signed != nil
}

func readMetaInfo(fields []byte, p *Packet) bool {
	for len(fields) > 0 {
		var typ uint64
		var value []byte
		switch typ, value, fields = Element(fields); typ {
		case 0:
			return false
		case typeFreshness:
			ms, ok := Number(value)
			if !ok {
				return false
			}
			p.Raw.Freshness = time.Duration(min(ms, 1<<40)) * time.Millisecond
		case typeFinalBlock:
			if index, ok := segmentIndex(value); ok {
				p.Last = index
			}
		}
	}
	return true
}

// Intact reports whether a decoded Data matches its DigestSha256 signature.
func (r *Raw) Intact() bool {
	sum := sha256.Sum256(r.signed)
	return bytes.Equal(sum[:], r.signature)
}
