package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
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
