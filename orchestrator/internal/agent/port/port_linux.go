// Package port sends and receives the Ethernet frames of all of a node's links through one packet
// socket. Receiving takes no system call, and sending takes one for a batch.
package port

import (
	"encoding/binary"
	"fmt"
	"strconv"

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

// Open opens the interfaces f0, f1 and so on. Up to slots frames can wait to be read, each with up
// to size bytes after its header. Unless visible, what is sent passes no other socket.
func Open(faces, slots, size int, visible bool) (_ *Port, err error) {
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
