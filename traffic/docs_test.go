package traffic_test

import (
	"cmp"
	"encoding/hex"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/traffic"
	"github.com/cachenet/cachenet/traffic/internal/trace"
)

func TestTheManualsExamples(t *testing.T) {
	var page []byte
	for _, name := range []string{"workloads.md", "traces.md"} {
		text, err := os.ReadFile("../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		page = append(page, text...)
	}
	dir, names := t.TempDir(), map[string]string{"clf": "access.log", "csv": "requests.csv"}
	var shown []string
	for _, m := range regexp.MustCompile("(?s)### `(\\w+)`.*?```(text|hex)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		format, content := m[1], []byte(m[3])
		if m[2] == "hex" {
			var err error
			if content, err = hex.DecodeString(strings.Join(strings.Fields(m[3]), "")); err != nil {
				t.Fatal(err)
			}
		}
		path := filepath.Join(dir, cmp.Or(names[format], format))
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		for _, stated := range []string{"", format} {
			d, err := traffic.Describe(t.Context(), path, traffic.TraceFormat{Format: stated})
			if err != nil || d.Format != format || d.Requests != 3 || d.Objects != 2 || d.OneTimerShare != 0.5 || d.Skipped != 0 {
				t.Errorf("%s, stated as %q: %v\n%v", format, stated, err, d)
			}
		}
		shown = append(shown, format)
	}
	for _, format := range trace.Formats() {
		if !strings.Contains(string(page), "\n| `"+format+"` |") {
			t.Errorf("the table of formats lacks %s", format)
		}
	}
	if !slices.Equal(shown, trace.Formats()) {
		t.Errorf("the page shows %v of %v", shown, trace.Formats())
	}

	scenarios := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(string(page), -1)
	if len(scenarios) == 0 {
		t.Error("the page shows no scenario")
	}
	for _, m := range scenarios {
		text := m[1] + "policies: [lce]\n"
		if !strings.Contains(text, "topology:") {
			text += "topology: {links: [[a, b]]}\n"
		}
		s, err := orchestrator.Parse("example", []byte(text), dir)
		if err == nil {
			_, err = orchestrator.Check(t.Context(), s, nil)
		}
		if err != nil {
			t.Errorf("%s%v", text, err)
		}
	}
}
