package cli_test

import (
	"bytes"
	"crypto/rand"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
)

// ndndVariable names the binary of github.com/named-data/ndnd, which is no dependency of ours.
const ndndVariable = "CACHENET_NDND"

func TestNdndToolsAcrossALab(t *testing.T) {
	ndnd := os.Getenv(ndndVariable)
	if ndnd == "" {
		t.Skip(ndndVariable + " does not name ndnd's binary")
	}
	u := newLabUser(t, orchestrator.Netns, false)
	u.run("up", "cernet2", "--name", "x", "--set", "cache.size=2000")
	at := func(node string, args ...string) *exec.Cmd {
		cmd := u.program(ndnd, args...)
		cmd.Env = append(cmd.Env, "NDN_CLIENT_TRANSPORT=unix://"+strings.TrimSpace(u.run("socket", "x", node)))
		return cmd
	}
	const segments = 1250
	file := make([]byte, 10_000_000)
	rand.Read(file)
	put := at("Beijing", "put", "/files/big")
	put.Stdin = bytes.NewReader(file)
	u.background(put, "put.log")
	u.background(at("Beijing", "pingserver", "/beijing"), "pingserver.log")
	u.awaitText("put.log", "Registered route")
	u.awaitText("pingserver.log", "Registered route")

	var counted [2]lab.Applications
	for i := range counted {
		if got := u.output(at("Harbin", "cat", "/files/big")); got != string(file) {
			t.Fatalf("fetch %d gave %d other bytes", i+1, len(got))
		}
		counted[i] = labJSON[lab.Stats](u, "stats", "x").Applications
	}
	cached, produced := counted[1].CacheHits-counted[0].CacheHits, counted[1].ProducerHits-counted[0].ProducerHits
	t.Logf("first %d from the producer; then %d from caches and %d from the producer", counted[0].ProducerHits, cached, produced)
	// Only the metadata, which must be fresh, may come from the producer again.
	if counted[0].ProducerHits < segments || cached < segments || produced > 1 {
		t.Errorf("want all %d segments from the producer, and then from caches", segments)
	}
	if said := u.output(at("Harbin", "ping", "/beijing", "--count", "3", "--interval", "100")); !strings.Contains(said, "3 received, 0% lost") {
		t.Errorf("ping said:\n%s", said)
	}
}
