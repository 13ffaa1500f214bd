package fabric

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// testNode answers each line with a line. It shares no code with the wiring that it checks.
func testNode() error {
	socket := -1
	input := bufio.NewReader(os.Stdin)
	for {
		line, err := input.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return nil
		}
		answer := "ok"
		switch verb, argument, _ := strings.Cut(strings.TrimSpace(line), " "); verb {
		case "open": // for frames of every type, so that stray ones show
			socket, err = unix.Socket(unix.AF_PACKET, unix.SOCK_DGRAM, int(networkOrder(unix.ETH_P_ALL)))
		case "send":
			err = sendToAll(socket)
		case "receive":
			count, _ := strconv.Atoi(argument)
			answer, err = receiveFrames(socket, count)
		case "env":
			answer = os.Getenv(argument)
		case "write":
			err = os.WriteFile(argument, nil, 0o600)
		case "namespace":
			answer, err = os.Readlink("/proc/self/ns/net")
		case "clock":
			answer = fmt.Sprint(monotonic())
		case "echo":
			_, err = io.Copy(os.Stdout, input)
			return err
		case "die":
			fmt.Fprint(os.Stderr, strings.Repeat("chatter\n", 20000))
			return errors.New(argument)
		}
		if err != nil {
			answer = err.Error()
		}
		fmt.Println(answer)
	}
}

func monotonic() int64 {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_MONOTONIC, &now)
	return now.Nano()
}

func networkOrder(v uint16) uint16 {
	return binary.NativeEndian.Uint16(binary.BigEndian.AppendUint16(nil, v))
}

// sendToAll sends a full-sized frame on each face, which names the node and the face.
func sendToAll(socket int) error {
	faces, err := net.Interfaces()
	for _, face := range faces {
		if !strings.HasPrefix(face.Name, "f") {
			continue
		}
		if addresses, _ := face.Addrs(); len(addresses) > 0 {
			return fmt.Errorf("%s has addresses %v", face.Name, addresses)
		}
		frame := fmt.Appendf(nil, "%-9000s", os.Args[3]+"."+face.Name)[:9000]
		to := &unix.SockaddrLinklayer{Protocol: networkOrder(0x8624), Ifindex: face.Index, Halen: 6, Addr: [8]byte{255, 255, 255, 255, 255, 255}}
		err = errors.Join(err, unix.Sendto(socket, frame, 0, to))
	}
	return err
}

func receiveFrames(socket, count int) (string, error) {
	err := unix.SetsockoptTimeval(socket, unix.SOL_SOCKET, unix.SO_RCVTIMEO, &unix.Timeval{Sec: 20})
	if err != nil {
		return "", err
	}
	var heard []string
	for frame := make([]byte, 10000); len(heard) < count; {
		n, from, err := unix.Recvfrom(socket, frame, 0)
		if errors.Is(err, unix.EINTR) {
			continue
		} else if err != nil {
			return "", err
		}
		if link := from.(*unix.SockaddrLinklayer); link.Pkttype != unix.PACKET_OUTGOING {
			face, err := net.InterfaceByIndex(link.Ifindex)
			if err != nil {
				return "", err
			}
			heard = append(heard, fmt.Sprintf("%s<%s:%d", face.Name, strings.TrimSpace(string(frame[:n])), n))
		}
	}
	slices.Sort(heard)
	return strings.Join(heard, " "), nil
}
