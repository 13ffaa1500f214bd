package fabric

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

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
