package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator"
)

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
		`demo +up +cernet2 +netns +41 +lce`, `Wuhan +router +f0 Beijing`, `http://127\.0\.0\.1:\d+/\w{26}/\n`,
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
		want = append(want, `3 received`, `1250 chunks, 10000000 bytes`, `prefix=/beijing nexthop=256`, `Status=200`)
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
