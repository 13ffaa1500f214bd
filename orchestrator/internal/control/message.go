package control

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"math"
	"time"

	"github.com/cachenet/cachenet/traffic"
)

// A message is a mark, its kind, the length of its body, and the body. The mark tells a message
// from stray output.
const (
	mark       = 0xc5
	headerSize = 6
)

// Append appends a message.
func Append(b []byte, kind Kind, body []byte) []byte {
	b = binary.LittleEndian.AppendUint32(append(b, mark, byte(kind)), uint32(len(body)))
	return append(b, body...)
}

// Split takes the first message off b. It returns kind 0, and b as the rest, if b holds only part of one.
func Split(b []byte) (kind Kind, body, rest []byte, err error) {
	if len(b) > 0 && b[0] != mark {
		return 0, nil, nil, fmt.Errorf("the control channel carries stray text: %.80q", b)
	}
	if len(b) < headerSize {
		return 0, nil, b, nil
	}
	end := headerSize + int(binary.LittleEndian.Uint32(b[2:]))
	if len(b) < end {
		return 0, nil, b, nil
	}
	return Kind(b[1]), b[headerSize:end], b[end:], nil
}

// Encode returns the body that holds a value. Those of fixed size take a cheaper form.
func Encode[T any](value *T) []byte {
	if body, err := binary.Append(nil, binary.LittleEndian, *value); err == nil {
		return body
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(value); err != nil {
		panic(err) // only a type that gob cannot carry
	}
	return body.Bytes()
}

// Decode reads what Encode wrote.
func Decode[T any](body []byte) (*T, error) {
	value := new(T)
	if binary.Size(*value) > 0 {
		_, err := binary.Decode(body, binary.LittleEndian, value)
		return value, err
	}
	return value, gob.NewDecoder(bytes.NewReader(body)).Decode(value)
}

// AppendOnFace appends a message whose body is a face and a frame.
func AppendOnFace(b []byte, kind Kind, face int, frame []byte) []byte {
	b = binary.LittleEndian.AppendUint32(append(b, mark, byte(kind)), uint32(4+len(frame)))
	return append(binary.LittleEndian.AppendUint32(b, uint32(face)), frame...)
}

// OnFace reads the body that AppendOnFace wrote.
func OnFace(body []byte) (face int, frame []byte) {
	return int(binary.LittleEndian.Uint32(body)), body[4:]
}

// RequestSize is the bytes that a request takes in a body.
const RequestSize = 46

// AppendRequest appends a request to the body of a KindRequests.
func AppendRequest(b []byte, r *traffic.Request) []byte {
	for _, n := range [...]uint64{uint64(r.At), r.Object, uint64(r.Size), uint64(r.ChunkSize), math.Float64bits(r.Share)} {
		b = binary.LittleEndian.AppendUint64(b, n)
	}
	b = append(binary.LittleEndian.AppendUint32(b, r.Rank), r.Class, 0)
	if r.Counted {
		b[len(b)-1] = 1
	}
	return b
}

// Request reads the request that b starts with.
func Request(b []byte) traffic.Request {
	word := func(i int) uint64 { return binary.LittleEndian.Uint64(b[8*i:]) }
	return traffic.Request{
		At: time.Duration(word(0)), Object: word(1), Size: int64(word(2)), ChunkSize: int64(word(3)), Share: math.Float64frombits(word(4)),
		Rank: binary.LittleEndian.Uint32(b[40:]), Class: b[44], Counted: b[45] == 1,
	}
}
