package fabric

import (
	"bufio"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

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
