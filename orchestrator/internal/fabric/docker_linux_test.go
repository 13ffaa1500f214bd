package fabric

import (
	"context"
	"fmt"
	"io"
	"net"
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

// relayEngine puts a socket in front of the engine's, which goes away when lose is called.
func relayEngine(t *testing.T) (host string, lose func()) {
	engine, socket := testenv.DockerSocket(), testenv.OpenDir(t)+"/docker.sock"
	if err := os.Chmod(strings.TrimSuffix(socket, "/docker.sock"), 0o700); err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("unix", socket)
	if err != nil {
		t.Fatal(err)
	}
	connected, cut := context.WithCancel(context.Background())
	pump := func(to, from net.Conn) {
		context.AfterFunc(connected, func() { to.Close() })
		_, _ = io.Copy(to, from)
		to.Close()
	}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			if server, err := net.Dial("unix", engine); err == nil {
				go pump(client, server)
				go pump(server, client)
			}
		}
	}()
	lose = func() {
		listener.Close()
		cut()
	}
	t.Cleanup(lose)
	return "unix://" + socket, lose
}

func TestLostEngineIsNamed(t *testing.T) {
	require(t, Docker)
	t.Run("through-relay", func(t *testing.T) {
		host, lose := relayEngine(t)
		t.Setenv("DOCKER_HOST", host)
		network := mustStart(t, Docker, mesh(2))
		lose()
		_, err := network.Node(0).Read(make([]byte, 1))
		for _, got := range []string{fmt.Sprint(err), network.Node(0).LastOutput(), fmt.Sprint(network.Close())} {
			if !strings.Contains(got, "Docker engine at "+host+" has stopped answering") {
				t.Errorf("got %q", got)
			}
		}
	})
	testenv.AwaitNoContainers(t, cleanUpTime, os.Getpid())
}
