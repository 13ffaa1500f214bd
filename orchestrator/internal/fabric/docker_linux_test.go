package fabric

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func checkContainers(t *testing.T, network *Network, layout Layout) {
	names := testenv.Containers(t, os.Getpid())
	const format = `{{index .Config.Labels "cachenet.node"}} {{.State.Status}} {{.HostConfig.NetworkMode}} {{.HostConfig.AutoRemove}}`
	got := strings.Split(testenv.Docker(t, append([]string{"inspect", "--format", format}, names...)...), "\n")
	var want []string
	for _, name := range layout.Nodes {
		want = append(want, name+" running none true")
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("the containers are %q, want %q", got, want)
	}
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", network.Node(0).PID))
	for _, line := range []string{"CapEff:\t0000000000002000", "CapBnd:\t0000000000002000", "NoNewPrivs:\t1"} { // NET_RAW is bit 13
		if !strings.Contains(string(status), line) {
			t.Errorf("a node's status lacks %q", line)
		}
	}
	if got := ask(network.Node(0), "write /file"); !strings.Contains(got, "read-only") {
		t.Errorf("writing a file: %s", got)
	}
}
