package agent

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/node/wire"
)

// HeaderSize is the length of the Ethernet header that every frame starts with.
const HeaderSize = 14

// Port serves one goroutine.
type Port struct {
	// FD is readable while frames wait.
	FD int
	// faces holds each interface's face by index, and links each face's address.
	faces map[int32]int
	links []unix.RawSockaddrLinklayer
	ring  ring
	out   outbox
}

// openPort opens the interfaces f0, f1 and so on. Up to slots frames can wait to be read, each with up
// to size bytes after its header. Unless visible, what is sent passes no other socket.
func openPort(faces, slots, size int, visible bool) (_ *Port, err error) {
	// With no protocol the socket gets nothing until its ring is ready.
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("opening a packet socket: %w", err)
	}
	defer func() {
		if err != nil {
			unix.Close(fd)
		}
	}()
	p := &Port{FD: fd, faces: make(map[int32]int, faces)}
	protocol := binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, wire.EtherType))
	for face := range faces {
		index, err := indexOf(fd, "f"+strconv.Itoa(face))
		if err != nil {
			return nil, fmt.Errorf("finding interface f%d: %w", face, err)
		}
		p.faces[index] = face
		p.links = append(p.links, unix.RawSockaddrLinklayer{Family: unix.AF_PACKET, Protocol: protocol, Ifindex: index})
	}
	if !visible {
		if err := unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1); err != nil {
			return nil, fmt.Errorf("bypassing the kernel's queues: %w", err)
		}
	}
	if err := p.ring.open(fd, slots, size); err != nil {
		return nil, fmt.Errorf("mapping a ring of %d frames: %w", slots, err)
	}
	if err := unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: protocol}); err != nil {
		return nil, fmt.Errorf("binding the packet socket: %w", err)
	}
	return p, nil
}

func indexOf(fd int, name string) (int32, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return 0, err
	}
	err = unix.IoctlIfreq(fd, unix.SIOCGIFINDEX, request)
	return int32(request.Uint32()), err
}

const (
	// blockSize is the unit in which the kernel allocates a ring. No slot straddles two blocks.
	blockSize = 64 << 10
	// addressAt is where in a slot the sender's address lies, and slotOverhead the most that
	// comes before the frame's payload.
	addressAt    = unix.SizeofTpacket2Hdr
	slotOverhead = 96
)

// ring is memory that the kernel writes arriving frames to, one to a slot (TPACKET_V2).
type ring struct {
	memory   []byte
	slotSize int
	// at is the offset of the slot to read next.
	at int
}

func (r *ring) open(fd, slots, size int) (err error) {
	r.slotSize = (slotOverhead + size + 63) &^ 63
	perBlock := blockSize / r.slotSize
	blocks := (slots + perBlock - 1) / perBlock
	if err := unix.SetsockoptInt(fd, unix.SOL_PACKET, unix.PACKET_VERSION, unix.TPACKET_V2); err != nil {
		return err
	}
	layout := unix.TpacketReq{Block_size: blockSize, Block_nr: uint32(blocks), Frame_size: uint32(r.slotSize), Frame_nr: uint32(blocks * perBlock)}
	if err := unix.SetsockoptTpacketReq(fd, unix.SOL_PACKET, unix.PACKET_RX_RING, &layout); err != nil {
		return err
	}
	r.memory, err = unix.Mmap(fd, 0, blocks*blockSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	return err
}

// Warm takes the page faults of the ring's first round now. No frame may have been sent to it yet.
func (p *Port) Warm() {
	for i := 0; i < len(p.ring.memory); i += unix.Getpagesize() {
		p.ring.memory[i] = 0
	}
}

// Receive calls take with each frame that waits, up to a ringful. A frame is valid only during the call.
func (p *Port) Receive(take func(face int, frame []byte)) {
	r := &p.ring
	for first := r.at; ; {
		slot := r.memory[r.at : r.at+r.slotSize]
		header := (*unix.Tpacket2Hdr)(unsafe.Pointer(&slot[0]))
		if atomic.LoadUint32(&header.Status)&unix.TP_STATUS_USER == 0 {
			return
		}
		from := (*unix.RawSockaddrLinklayer)(unsafe.Pointer(&slot[addressAt]))
		if face, ours := p.faces[from.Ifindex]; ours && header.Snaplen >= HeaderSize {
			take(face, slot[header.Mac:][:header.Snaplen])
		}
		atomic.StoreUint32(&header.Status, unix.TP_STATUS_KERNEL)
		if r.at%blockSize+2*r.slotSize <= blockSize {
			r.at += r.slotSize
		} else {
			r.at = (r.at/blockSize + 1) * blockSize % len(r.memory)
		}
		if r.at == first {
			return
		}
	}
}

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
