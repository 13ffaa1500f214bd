package port

import (
	"encoding/binary"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/node/wire"
)

// A batch is sent when it has batchFrames, or passes batchBytes.
const (
	batchFrames = 64
	batchBytes  = 48 << 10
)

// multicast is the address that NDN uses on Ethernet.
const multicast = "\x01\x00\x5e\x00\x17\xaa"

// message is the kernel's struct mmsghdr.
type message struct {
	unix.Msghdr
	_ uint32
}

type outbox struct {
	bytes    []byte
	n        int
	messages [batchFrames]message
	vectors  [batchFrames]unix.Iovec
}

// Begin returns an Ethernet header from the given node, for the caller to append a payload to and Send.
func (p *Port) Begin(node int) []byte {
	o := &p.out
	if o.bytes == nil {
		o.bytes = make([]byte, 0, batchBytes+HeaderSize+wire.MaxPacket+wire.Overhead)
	}
	b := append(o.bytes[len(o.bytes):], multicast+"\x02\x00"...)
	return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint32(b, uint32(node)), wire.EtherType)
}

// Send adds the frame that was last begun to the batch.
func (p *Port) Send(face int, frame []byte) {
	o := &p.out
	o.bytes = o.bytes[:min(len(o.bytes)+len(frame), cap(o.bytes))]
	vector, m := &o.vectors[o.n], &o.messages[o.n]
	vector.Base = &frame[0]
	vector.SetLen(len(frame))
	m.Name, m.Namelen, m.Iov, m.Iovlen = (*byte)(unsafe.Pointer(&p.links[face])), unix.SizeofSockaddrLinklayer, vector, 1
	if o.n++; o.n == batchFrames || len(o.bytes) > batchBytes {
		p.Flush()
	}
}

// Flush sends the batch. A frame that the kernel refuses is lost, as on a wire: the owner finds
// it missing when it compares what was sent with what was received.
func (p *Port) Flush() {
	o := &p.out
	for i := 0; i < o.n; {
		sent, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(p.FD), uintptr(unsafe.Pointer(&o.messages[i])), uintptr(o.n-i), unix.MSG_DONTWAIT, 0, 0)
		if errno != 0 {
			sent = 1
		}
		i += int(sent)
	}
	o.n, o.bytes = 0, o.bytes[:0]
}
