package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/report"
)

func TestStatsShowTheRequestsThatLatencyLeavesOut(t *testing.T) {
	out, err := os.Create(filepath.Join(t.TempDir(), "out"))
	testenv.Must(t, err)
	defer out.Close()
	var s lab.Stats
	s.Summary.Requests, s.Summary.FailedRequests, s.Summary.CutOffRequests = 10, 3, 2
	(&tool{Console: console.New(out, out)}).showStats(&s)
	text, err := os.ReadFile(out.Name())
	testenv.Must(t, err)
	if !strings.Contains(string(text), "of 10 requests, 3 failed and 2 were cut off") {
		t.Errorf("it printed:\n%s", text)
	}
}

func TestWatchedStatsFitTheWindowAndAddUp(t *testing.T) {
	s := lab.Stats{Lab: "demo", Policy: strings.Repeat("long ", 30), Malformed: 1}
	s.Summary.Outcomes = report.Outcomes{Requests: 1, Interests: 12_000_000, CacheHits: 7_000_000, Aggregated: 1000, ProducerHits: 4_998_000, Failed: 900}
	s.Applications = lab.Applications{Interests: 21, CacheHits: 1, Aggregated: 2, ProducerHits: 3, Nacks: 4, Failed: 5, Pending: 6}
	for i := range 40 {
		s.Nodes = append(s.Nodes, report.Node{
			Name: fmt.Sprint(i, strings.Repeat("北京", i)), Interests: int64(i), Cache: &report.Cache{Size: 2000, Used: 2000, Unit: "chunks"},
		})
	}
	text := (&tool{Console: console.New(os.Stdout, os.Stderr)}).formatStats(&s, 80, 24)
	lines := strings.Split(text, "\n")
	if len(lines) != 24 || slices.ContainsFunc(lines, func(line string) bool { return uniseg.StringWidth(line) > 80 }) {
		t.Errorf("it does not fill 80 by 24:\n%s", text)
	}
	for _, want := range []string{
		`^node +interests .* holds\n39北京.*… +39 .* 2000 of 2000 chunks\n`, `\nand 29 nodes with`, `nacked +failed +pending\n`,
		`\nworkload +12000000 +7000000 +1000 +4998000 +- +900 +100\n`, `\napplications +21 +1 +2 +3 +4 +5 +6\n`,
	} {
		if !regexp.MustCompile(want).MatchString(text) {
			t.Errorf("%s does not come in:\n%s", want, text)
		}
	}
}
