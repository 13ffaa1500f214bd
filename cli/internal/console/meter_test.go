package console

import (
	"strings"
	"testing"
	"time"
)

// work feeds a meter with work that goes evenly for a length of time, and returns what it wrote.
func work(c *Console, length time.Duration, current string) string {
	var written strings.Builder
	c.err = &written
	m := c.NewMeter()
	for step := range 101 {
		m.now = func() time.Time { return time.Unix(0, 0).Add(length * time.Duration(step) / 100) }
		m.Set(float64(step)/100, "some runs", current)
	}
	m.Close()
	return written.String()
}

func TestShortWorkIsSilentAwayFromATerminal(t *testing.T) {
	if got := work(&Console{}, 9*time.Second, "lce"); got != "" {
		t.Errorf("it wrote %q", got)
	}
}

func TestLongWorkGivesAFewLinesWithTheTimeLeft(t *testing.T) {
	got := work(&Console{}, time.Hour, "lce")
	if strings.Count(got, "\n") != 9 || !strings.Contains(got, "\n50%: some runs, 30 min left\n") {
		t.Errorf("it wrote:\n%s", got)
	}
}

func TestTheBarFitsTheTerminalAndPassesNoEscape(t *testing.T) {
	const width = 70
	got := work(&Console{width: func() int { return width }}, time.Minute, "\x1b[2J"+strings.Repeat("long ", 40))
	if !strings.Contains(got, "some runs, 30 s left: ") || strings.ContainsAny(got, "\x1b\n") {
		t.Errorf("it wrote %q", got)
	}
	for line := range strings.SplitSeq(got, "\r") {
		if len([]rune(line)) >= width {
			t.Fatalf("%q would wrap", line)
		}
	}
}
