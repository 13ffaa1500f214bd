package cli_test

import (
	"bytes"
	"crypto/rand"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
)

// These variables name binaries of github.com/named-data/ndnd, which is no dependency of ours:
// ndnd itself, and its example std/examples/svs/pure-sync.
const ndndVariable, syncVariable = "CACHENET_NDND", "CACHENET_NDND_SYNC"

// needProgram returns what makes commands of the program that a variable names, attached to a node of lab x.
func (u *labUser) needProgram(variable string) func(node string, args ...string) *exec.Cmd {
	path := os.Getenv(variable)
	if path == "" {
		u.Skip(variable + " does not name a binary of ndnd's")
	}
	return func(node string, args ...string) *exec.Cmd {
		cmd := u.program(path, args...)
		cmd.Env = append(cmd.Env, "NDN_CLIENT_TRANSPORT=unix://"+strings.TrimSpace(u.run("socket", "x", node)))
		return cmd
	}
}

func TestThreeSyncPeersConverge(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	ndnd, peer := u.needProgram(ndndVariable), u.needProgram(syncVariable)
	u.run("up", "cernet2", "--name", "x")
	u.output(ndnd("Wuhan", "fw", "strategy-set", "prefix=/ndn/svs", "strategy=/localhost/nfd/strategy/multicast"))
	nodes := []string{"Harbin", "Guangzhou", "consumer-Lanzhou"}
	for _, node := range nodes {
		u.background(peer(node, "/"+node), node+".log")
	}
	// Each peer publishes every 3 s.
	for _, node := range nodes {
		for _, other := range nodes {
			update := regexp.MustCompile(`Received update.*Name:/` + other + ` Boot:\d+ High:[2-9]`)
			u.await(node+" hearing from "+other, func() bool {
				said, _ := os.ReadFile(u.path(node + ".log"))
				return node == other || update.Match(said)
			})
		}
	}
}

// ndnd's decoders share no code with the lab's encoders.
func TestNdndReadsTheDatasetsAndTheCatalogue(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	at := u.needProgram(ndndVariable)
	u.run("up", "lab.yaml", "--name", "x", "--set", "catalog.size=2500B", "--set", "catalog.chunk=1000B")
	for range 2 {
		if got := u.output(at("consumer-c", "cat", "/cachenet/0/1")); len(got) != 2500 {
			t.Errorf("cat gave %d bytes", len(got))
		}
	}
	u.background(at("a", "pingserver", "/p"), "pingserver.log")
	u.awaitText("pingserver.log", "Registered route")
	for command, wants := range map[string][]string{
		"status":        {`version=cachenet`, `nFibEntries=2\n`, `nCsEntries=3\n`, `nSatisfiedInterests=6\n`, `nUnsatisfiedInterests=0\n`},
		"face-list":     {`faceid=256 remote=node://b local=dev://f0 .*in=\{0i 3d 0n 2500B\} out=\{3i 0d 0n 0B\}`, `faceid=257 remote=node://consumer-c .*in=\{6i 0d`},
		"route-list":    {`prefix=/cachenet/0 nexthop=256 origin=static`, `prefix=/p nexthop=256 origin=nlsr cost=2 flags=\{child-inherit\}`},
		"fib-list":      {`/p nexthops=\{faceid=256 \(cost=2\)\}`},
		"strategy-list": {`prefix=/ strategy=/localhost/nfd/strategy/best-route`},
		"cs-info":       {`capacity=10\n`, `nEntries=3\n`, `nHits=3\n`, `nMisses=3\n`},
	} {
		said := u.output(at("c", "fw", command))
		for _, want := range wants {
			if !regexp.MustCompile(want).MatchString(said) {
				t.Errorf("%s does not come in:\n%s", want, said)
			}
		}
	}
}

func TestNdndToolsAcrossALab(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	at := u.needProgram(ndndVariable)
	u.run("up", "cernet2", "--name", "x", "--set", "cache.size=2000")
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
