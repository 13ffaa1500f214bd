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
	"testing"

	"golang.org/x/sys/unix"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestMain(m *testing.M) {
	Reenter(testNode)
	if len(os.Args) == 3 && os.Args[1] == "owner" {
		own(os.Args[2])
	} else if len(os.Args) == 4 && os.Args[1] == "limited" {
		startLimited(os.Args[2:])
	}
	os.Exit(m.Run())
}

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

// mesh is a tree with half as many links again across it. With two nodes it has parallel links.
func mesh(n int) Layout {
	layout := Layout{Name: "test"}
	for i := range n {
		layout.Nodes = append(layout.Nodes, fmt.Sprint("n", i))
		if i > 0 {
			layout.Links = append(layout.Links, [2]int{i, (i - 1) / 2})
		}
	}
	for i := range n / 2 {
		layout.Links = append(layout.Links, [2]int{i, i + n/2})
	}
	return layout
}

func ask(p *Process, line string) string {
	fmt.Fprintln(p, line)
	answer, err := bufio.NewReader(p).ReadString('\n')
	if err != nil {
		return fmt.Sprintf("%v: %s", err, p.LastOutput())
	}
	return strings.TrimSpace(answer)
}

// checkLinks has every node send one frame on every face, and checks where each arrives.
func checkLinks(network *Network, layout Layout) error {
	want := make([][]string, len(layout.Nodes))
	for _, link := range layout.Links {
		a, b := link[0], link[1]
		faceA, faceB := len(want[a]), len(want[b])
		want[a] = append(want[a], fmt.Sprintf("f%d<%s.f%d:9000", faceA, layout.Nodes[b], faceB))
		want[b] = append(want[b], fmt.Sprintf("f%d<%s.f%d:9000", faceB, layout.Nodes[a], faceA))
	}
	for _, verb := range []string{"open", "send"} {
		for i, name := range layout.Nodes {
			if got := ask(network.Node(i), verb); got != "ok" {
				return fmt.Errorf("%s at %s: %s", verb, name, got)
			}
		}
	}
	for i, name := range layout.Nodes {
		slices.Sort(want[i])
		if got := ask(network.Node(i), fmt.Sprint("receive ", len(want[i]))); got != strings.Join(want[i], " ") {
			return fmt.Errorf("%s heard %q, want %q", name, got, want[i])
		}
	}
	return nil
}

func require(t testing.TB, backend string) {
	t.Helper()
	if err := Probe(t.Context(), backend); err != nil {
		testenv.Unavailable(t, err.Error())
	}
}

func mustStart(t testing.TB, backend string, layout Layout) *Network {
	t.Helper()
	require(t, backend)
	network, err := Start(t.Context(), backend, layout)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { network.Close() })
	return network
}

// asEachUser runs a test as root and as an ordinary user.
func asEachUser(t *testing.T, backend string, test func(*testing.T)) {
	t.Run(backend+"-root", func(t *testing.T) {
		if os.Geteuid() != 0 {
			testenv.Unavailable(t, "this test needs root")
		}
		test(t)
	})
	t.Run(backend+"-user", func(t *testing.T) {
		var groups []uint32
		if backend == Docker {
			groups = testenv.DockerGroup(t)
		}
		if !testenv.RerunAsUser(t, groups) {
			test(t)
		}
	})
}
