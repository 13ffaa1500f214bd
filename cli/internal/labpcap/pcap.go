// Package labpcap writes Ethernet frames in the pcap format. gopacket's writer would bring in its
// protocol tables, which every node process would then build as it starts.
package labpcap

import (
	"encoding/binary"

	"github.com/cachenet/cachenet/internal/lab"
)

const (
	// magic also says that times are in microseconds.
	magic    = 0xa1b2c3d4
	version  = 2 | 4<<16
	snapshot = 65535
	ethernet = 1
)

// Header starts a file.
func Header() []byte { return words(nil, magic, version, 0, 0, snapshot, ethernet) }

// Append appends a frame's record.
func Append(b []byte, frame lab.Frame) []byte {
	size := uint32(len(frame.Bytes))
	return append(words(b, uint32(frame.At.Unix()), uint32(frame.At.Nanosecond()/1000), size, size), frame.Bytes...)
}

func words(b []byte, values ...uint32) []byte {
	for _, value := range values {
		b = binary.LittleEndian.AppendUint32(b, value)
	}
	return b
}
