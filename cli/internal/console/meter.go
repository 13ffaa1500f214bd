package console

import (
	"fmt"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	barSteps = 1000
	barWidth = 20
	// redrawEvery is for a terminal. Elsewhere a line comes at most every lineEvery, and only
	// when a further tenth is done.
	redrawEvery = 100 * time.Millisecond
	lineEvery   = 10 * time.Second
)

// Meter shows how far a piece of work has got: as a bar on a terminal, and otherwise in at most
// ten lines. Nothing else may be written until Close.
type Meter struct {
	console *Console
	now     func() time.Time
	bar     *progressbar.ProgressBar
	// start is the first call of Set, so that the set-up does not distort the time left.
	start, shown time.Time
	tenths       int
	// from is the fraction that was done at start.
	from float64
}

// NewMeter starts a meter.
func (c *Console) NewMeter() *Meter {
	m := &Meter{console: c, now: time.Now}
	if c.width != nil {
		m.bar = progressbar.NewOptions(barSteps+1, // It is never complete, so that it can still say what comes after.
			progressbar.OptionSetWriter(c.err), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	return m
}

// Wait names a step whose length is not known.
func (m *Meter) Wait(step string) {
	if m.bar != nil {
		m.describe(step)
		m.shown = time.Time{}
	}
}

// Set shows the fraction done, a count such as "2/6 runs", and the name of the current item.
func (m *Meter) Set(done float64, count, current string) {
	now := m.now()
	if m.start.IsZero() {
		m.start, m.from = now, done
	}
	spent := now.Sub(m.start)
	if spent >= time.Second && done > m.from && done < 1 {
		count += ", " + Span(time.Duration(min(float64(spent)*(1-done)/(done-m.from), 1<<62))) + " left"
	}
	switch tenths := int(done * 10); {
	case m.bar != nil && (now.Sub(m.shown) >= redrawEvery || done == 1):
		m.shown = now
		_ = m.bar.Set(int(done * (barSteps + 0.5)))
		m.describe(count + ": " + current)
	case m.bar == nil && tenths > m.tenths && done < 1 && spent >= lineEvery && now.Sub(m.shown) >= lineEvery:
		m.shown, m.tenths = now, tenths
		m.console.Say("%d%%: %s", int(done*100), count)
	}
}

// describe cuts the text short, because a line that wraps cannot be drawn over.
func (m *Meter) describe(text string) {
	room := m.console.width() - barWidth - len("100% || ") - 3
	var b strings.Builder
	for _, r := range plain(strings.Join(strings.Fields(text), " ")) {
		if room--; r >= 0x1100 { // From here on, a character may be two cells wide.
			room--
		}
		if room < 0 {
			break
		}
		b.WriteRune(r)
	}
	m.bar.Describe(b.String())
}

// Close takes the bar away.
func (m *Meter) Close() {
	if m.bar != nil {
		fmt.Fprintf(m.console.err, "\r%s\r", strings.Repeat(" ", m.console.width()-1))
	}
}
