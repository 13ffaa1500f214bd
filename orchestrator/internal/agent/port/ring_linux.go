package port

import (
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/unix"
)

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
