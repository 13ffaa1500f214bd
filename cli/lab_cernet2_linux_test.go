package cli_test

import (
	"bytes"
	"crypto/rand"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// ndndVariable names the binary of github.com/named-data/ndnd, which is no dependency of ours.
const ndndVariable = "CACHENET_NDND"

func TestLinkCutInMidRunFailsNoRequest(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	// So many objects, all equally popular, that every request goes to the producer by itself.
	u.write("lab.yaml", `
topology: {name: cernet2}
catalog: {objects: 10000000}
workload: {alpha: 0, rate: 400, duration: 10min, retries: 30}
cache: {size: 10}
measure: {interval: 500ms}`)
	u.run("up", "lab.yaml", "--name", "x")
	u.run("start", "x")
	var stats lab.Stats
	guangzhou := func() (answered, hops float64) {
		stats = labJSON[lab.Stats](u, "stats", "x")
		o := stats.Nodes[slices.IndexFunc(stats.Nodes, func(n report.Node) bool { return n.Name == "consumer-Guangzhou" })].Consumer
		if o.MeanHops == nil {
			return 0, 0
		}
		answered = float64(o.ProducerHits + o.CacheHits + o.Aggregated)
		return answered, answered * *o.MeanHops
	}
	meanHopsFromNow := func() float64 {
		from, fromHops := guangzhou()
		var to, toHops float64
		u.await("answers at Guangzhou", func() bool { to, toHops = guangzhou(); return to >= from+10 })
		return (toHops - fromHops) / (to - from)
	}
	before := meanHopsFromNow()

	u.run("link", "x", "Beijing", "Wuhan", "down")
	guangzhou()
	made := stats.Summary.Requests
	u.await("the end of every request that the cut met", func() bool {
		guangzhou()
		// A late consumer may send a request's Interest in the next interval, so sums are compared.
		var begun, ended int64
		for _, interval := range stats.Timeline {
			if begun, ended = begun+interval.Requests, ended+interval.Interests; begun >= made && ended == begun {
				return true
			}
		}
		return false
	})
	after := meanHopsFromNow()
	t.Logf("%.2f hops, then %.2f; %d requests, %d retransmissions, %d failed", before, after, stats.Summary.Requests, stats.Summary.Retransmissions, stats.Summary.Failed)
	// Between the two access links: Wuhan and Beijing; then Wuhan, Nanjing, Hefei, Jinan, Tianjin and Beijing.
	if math.Abs(before-4) > 1e-6 || math.Abs(after-8) > 1e-6 || stats.Summary.Failed > 0 {
		t.Error("want 4 hops, then 8, and no failure")
	}
}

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

// TestLabWalkThrough runs the shell blocks of the manual's page in one shell, and those that need
// ndnd if it is at hand.
func TestLabWalkThrough(t *testing.T) {
	needTshark(t)
	u := newLabUser(t, orchestrator.Netns, false)
	page, err := os.ReadFile("../docs/lab.md")
	if err != nil {
		t.Fatal(err)
	}
	script, ndnd := "set -euo pipefail\n", os.Getenv(ndndVariable)
	want := []string{
		`demo +up +cernet2 +netns +41 +lce`, `Wuhan +router +f0 Beijing`,
		`1 +producer-Beijing +producer +5 `, `1 +Shenyang +cache +2 `, `/cachenet/0/1/seg=0 +1 +1 +1024`,
		`workload +[1-9]\d+ +[1-9]\d+ `, `policy fix p=0.3, workload finished`,
		`producer +4 `, `Beijing Wuhan +down`, `producer +8 `, `Beijing Wuhan +up +20ms +100Mbps +0%`,
		`f0:`, ` 1 .* 0x8624 `, ` 2 .* 0x8624 `, `demo.lab/Harbin.sock`,
	}
	if ndnd != "" {
		if err := os.Symlink(ndnd, u.path("ndnd")); err != nil {
			t.Fatal(err)
		}
		script += "PATH=$PWD:$PATH\n"
		want = append(want, `3 received`, `1250 chunks, 10000000 bytes`)
	}
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		if ndnd != "" || !strings.Contains(block[1], "ndnd") {
			script += block[1]
		}
	}
	rest := u.output(u.program("bash", "-c", script))
	for _, pattern := range want {
		at := regexp.MustCompile(pattern).FindStringIndex(rest)
		if at == nil {
			t.Fatalf("%s does not come in:\n%s", pattern, rest)
		}
		rest = rest[at[1]:]
	}
	if left, _ := filepath.Glob(filepath.Join(u.home, "*")); len(left) > 0 {
		t.Errorf("it leaves %v", left)
	}
}
