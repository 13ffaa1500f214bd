// Command baseline does only the work that the kernel and Go's runtime require of an emulator. It
// is a program apart from bench, so that its processes initialise none of cachenet's packages.
//
//	baseline up 0-1 1-2 ...   start idle processes joined by these links, and stop them
//	baseline relay            print the frames per CPU-second of a process that only copies them
//	baseline timer            print the median lateness of a ppoll, in milliseconds
//
// up and relay need root. Each of their nodes is this program, started again in a new network namespace.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"time"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

func main() {
	log.SetFlags(0)
	if err := run(os.Args[1:]); err != nil {
		log.Fatal("baseline: ", err)
	}
}

func run(args []string) error {
	switch {
	case len(args) > 1 && args[0] == "up":
		return network(args[1:], nil)
	case len(args) == 1 && args[0] == "relay":
		return network([]string{"0-1", "1-2"}, map[int]string{0: "consumer", 1: "relay", 2: "producer"})
	case len(args) == 1 && args[0] == "timer":
		return timer()
	case len(args) > 2 && args[0] == "node":
		return node(args[1], args[2:])
	}
	return errors.New("use up LINK..., relay or timer")
}

// process is a node as its parent sees it.
type process struct {
	interfaces []string
	cmd        *exec.Cmd
	in         io.WriteCloser
	out        io.Reader
}

// network starts the nodes and joins them. A byte on a node's input tells it that its links exist,
// and it answers with a byte when they are up. The end of its input tells it to play its role and
// exit. A node without a role is idle.
func network(links []string, roles map[int]string) error {
	nodes, ends := map[int]*process{}, make([][2]int, len(links))
	name := func(link, side int) string { return fmt.Sprintf("link%d-%d", link, side) }
	for i, link := range links {
		if _, err := fmt.Sscanf(link, "%d-%d", &ends[i][0], &ends[i][1]); err != nil {
			return fmt.Errorf("link %q is not two numbers such as 0-1: %w", link, err)
		}
		for side, id := range ends[i] {
			if nodes[id] == nil {
				nodes[id] = &process{}
			}
			nodes[id].interfaces = append(nodes[id].interfaces, name(i, side))
		}
	}
	for id, p := range nodes {
		if err := p.start(roles[id]); err != nil {
			return err
		}
	}
	for i, end := range ends {
		attrs := netlink.NewLinkAttrs()
		attrs.Name, attrs.Namespace = name(i, 0), netlink.NsPid(nodes[end[0]].cmd.Process.Pid)
		veth := netlink.NewVeth(attrs)
		veth.PeerName, veth.PeerNamespace = name(i, 1), netlink.NsPid(nodes[end[1]].cmd.Process.Pid)
		if err := netlink.LinkAdd(veth); err != nil {
			return fmt.Errorf("add link %s: %w", links[i], err)
		}
	}
	for _, p := range nodes {
		if _, err := p.in.Write([]byte{0}); err != nil {
			return err
		}
	}
	for id, p := range nodes {
		if _, err := p.out.Read(make([]byte, 1)); err != nil {
			return fmt.Errorf("node %d did not come up: %w", id, err)
		}
	}
	var err error
	for _, p := range nodes {
		err = errors.Join(err, p.in.Close())
	}
	for _, p := range nodes {
		_, copying := io.Copy(os.Stdout, p.out)
		err = errors.Join(err, copying, p.cmd.Wait())
	}
	return err
}

func (p *process) start(role string) (err error) {
	p.cmd = exec.Command("/proc/self/exe", append([]string{"node", role}, p.interfaces...)...)
	p.cmd.Stderr, p.cmd.SysProcAttr = os.Stderr, &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	if p.in, err = p.cmd.StdinPipe(); err != nil {
		return err
	}
	if p.out, err = p.cmd.StdoutPipe(); err != nil {
		return err
	}
	return p.cmd.Start()
}

func node(role string, interfaces []string) error {
	input := bufio.NewReader(os.Stdin)
	if _, err := input.ReadByte(); err != nil {
		return err
	}
	var indexes []int32
	for _, name := range interfaces {
		link, err := netlink.LinkByName(name)
		if err != nil {
			return err
		}
		const noAddress = 1                                // IN6_ADDR_GEN_MODE_NONE, which keeps the link silent
		_ = netlink.LinkSetIP6AddrGenMode(link, noAddress) // It fails on a kernel without IPv6.
		if err := netlink.LinkSetUp(link); err != nil {
			return err
		}
		indexes = append(indexes, int32(link.Attrs().Index))
	}
	await := func() error {
		fmt.Print("\n")
		_, err := io.Copy(io.Discard, input)
		return err
	}
	if role == "" {
		return await()
	}
	s, err := newSocket()
	if err != nil {
		return err
	}
	if err := await(); err != nil {
		return err
	}
	return s.play(role, indexes)
}

// The relay's load is that of the benchmark's router row.
const (
	exchanges    = 500_000
	outstanding  = 256
	interestSize = 80
	dataSize     = 1024 + 100 // the payload and its headers
	batch        = 64
)

// message is the kernel's struct mmsghdr.
type message struct {
	header unix.Msghdr
	length uint32
}

// socket moves batches of frames on all links of its namespace.
type socket struct {
	fd        int
	protocol  uint16
	messages  [batch]message
	vectors   [batch]unix.Iovec
	addresses [batch]unix.RawSockaddrLinklayer
	frames    [batch][1514]byte
}

func newSocket() (s *socket, err error) {
	etherType := [2]byte{0x86, 0x24} // NDN's
	s = &socket{protocol: *(*uint16)(unsafe.Pointer(&etherType))}
	if s.fd, err = unix.Socket(unix.AF_PACKET, unix.SOCK_RAW, int(s.protocol)); err != nil {
		return nil, err
	}
	for i := range batch {
		copy(s.frames[i][:], "\xff\xff\xff\xff\xff\xff\x02\x00\x00\x00\x00\x01"+string(etherType[:]))
		s.vectors[i].Base = &s.frames[i][0]
		s.messages[i].header = unix.Msghdr{Name: (*byte)(unsafe.Pointer(&s.addresses[i])), Iov: &s.vectors[i], Iovlen: 1}
	}
	// A lost frame ends the measurement with an error, by the timeout.
	return s, errors.Join(
		unix.SetsockoptTimeval(s.fd, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &unix.Timeval{Sec: 10}),
		unix.SetsockoptInt(s.fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, 4<<20),
		unix.SetsockoptInt(s.fd, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1))
}

// play answers each frame: the consumer with an Interest, the producer with Data, and the relay
// with the same frame on its other link.
func (s *socket) play(role string, links []int32) error {
	frames, sent, before := exchanges, 0, cpuTime()
	if role == "relay" {
		frames *= 2
	}
	for ; role == "consumer" && sent < outstanding; sent++ {
		s.address(0, links[0], interestSize)
		if err := s.send(1); err != nil {
			return err
		}
	}
	for received := 0; received < frames; {
		for i := range batch {
			s.address(i, 0, len(s.frames[i]))
		}
		n, err := s.call(unix.SYS_RECVMMSG, s.messages[:], unix.MSG_WAITFORONE)
		if err != nil {
			return fmt.Errorf("the %s received %d of %d frames: %w", role, received, frames, err)
		}
		received += n
		n = min(n, frames-sent)
		for i := range n {
			switch role {
			case "consumer":
				s.address(i, links[0], interestSize)
			case "producer":
				s.address(i, links[0], dataSize)
			default:
				s.address(i, links[0]+links[1]-s.addresses[i].Ifindex, int(s.messages[i].length))
			}
		}
		if err := s.send(n); err != nil {
			return err
		}
		sent += n
	}
	if role == "relay" {
		fmt.Println(float64(sent) / (cpuTime() - before).Seconds())
	}
	return nil
}

// address sets the link and the size of message i.
func (s *socket) address(i int, link int32, size int) {
	s.addresses[i] = unix.RawSockaddrLinklayer{Family: unix.AF_PACKET, Protocol: s.protocol, Ifindex: link}
	s.messages[i].header.Namelen = unix.SizeofSockaddrLinklayer
	s.vectors[i].SetLen(size)
}

// send sends the first n messages.
func (s *socket) send(n int) error {
	for rest := s.messages[:n]; len(rest) > 0; {
		sent, err := s.call(unix.SYS_SENDMMSG, rest, 0)
		if err != nil {
			return fmt.Errorf("send: %w", err)
		}
		rest = rest[sent:]
	}
	return nil
}

// call is recvmmsg or sendmmsg. An interrupted call moves no message.
func (s *socket) call(trap uintptr, messages []message, flags uintptr) (int, error) {
	n, _, errno := unix.Syscall6(trap, uintptr(s.fd), uintptr(unsafe.Pointer(&messages[0])), uintptr(len(messages)), flags, 0, 0)
	switch errno {
	case 0:
		return int(n), nil
	case unix.EINTR:
		return 0, nil
	}
	return 0, errno
}

func cpuTime() time.Duration {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // It fails only on bad arguments.
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// timer measures how late waits of 1 ms end, with the kernel's default timer slack.
func timer() error {
	const wait, samples = time.Millisecond, 2001
	var late []time.Duration
	for len(late) < samples {
		timeout, began := unix.NsecToTimespec(int64(wait)), time.Now()
		if _, err := unix.Ppoll(nil, &timeout, nil); err == nil {
			late = append(late, time.Since(began)-wait)
		} else if !errors.Is(err, unix.EINTR) {
			return err
		}
	}
	slices.Sort(late)
	fmt.Println(late[samples/2].Seconds() * 1000)
	return nil
}
