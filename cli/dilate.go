package cli

import (
	"fmt"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/cachenet/cachenet/cli/internal/console"
	"github.com/cachenet/cachenet/orchestrator"
)

func dilateFlag() cli.Flag {
	return &cli.StringFlag{Name: "dilate", Usage: "emulate at 1/`N` of real time; auto finds an N at which the machine keeps up"}
}

// dilation reads dilateFlag.
func dilation(c *cli.Context) (orchestrator.Dilation, error) {
	if !c.IsSet("dilate") {
		return 0, nil
	}
	return orchestrator.ParseDilation(c.String("dilate"))
}

// emulatedTime says how long a span of the network's time takes under --dilate.
func emulatedTime(span time.Duration, d orchestrator.Dilation) string {
	if d == orchestrator.AutoDilation {
		return "at least " + console.Span(span)
	}
	return console.Span(d.Stretch(span))
}

// sayDilation announces each new factor, with the time that the remaining runs take at it.
func (w *watcher) sayDilation(p orchestrator.Progress) {
	if p.Dilation == w.factor {
		return
	}
	// A new meter forgets the speed so far, which would give the wrong time left.
	w.meter.Close()
	if w.factor == 0 && w.wanted == orchestrator.AutoDilation {
		w.Say("A run that is not faithful is repeated more slowly, up to %d times and up to dilation %s", orchestrator.MaxRepeats, orchestrator.MaxDilation)
	}
	if p.Flagged != nil {
		reasons := p.Flagged.Reasons
		if p.Flagged.Measured.CutShort && len(reasons) > 1 {
			reasons = reasons[1:] // The first says only that it was stopped.
		}
		w.Say("Repeating %s, which was not faithful at dilation %s: %s", p.Run, w.factor, reasons[0])
	}
	speed := "real time"
	if p.Dilation > 1 {
		speed = fmt.Sprintf("1/%s of real time", p.Dilation)
	}
	w.Say("Dilation %s (%s): about %s for %s", p.Dilation, speed, console.Span(p.Left), console.Count(p.Runs-p.Finished, "run"))
	w.factor, w.meter = p.Dilation, w.NewMeter()
}
