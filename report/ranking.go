package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
)

// ranking is the answer at one point: which policy is best, and how sure that is.
func (p *point) ranking() *page.Section {
	return &page.Section{Title: "Ranking", Answer: p.answer(), Text: p.caveats(), Tables: []*table.Table{p.rankingTable()}, Alerts: p.warnings()}
}

// leaders is the policy with the highest hit ratio, and those that equal it or cannot be told from it.
func (p *point) leaders() []*entry {
	ranked := p.ranked()
	best := ranked[0]
	return slices.DeleteFunc(ranked, func(e *entry) bool { return e.mean(hitRatio).Mean != best.mean(hitRatio).Mean && !best.tied(e) })
}

func labelsOf(entries []*entry) []string {
	labels := make([]string, len(entries))
	for i, e := range entries {
		labels[i] = e.label
	}
	return labels
}

func (p *point) answer() string {
	leaders, baseline := p.leaders(), p.entries[0]
	if len(leaders) == 0 {
		return "No request was counted, so there is nothing to rank."
	}
	best := leaders[0]
	ratio := plain.Fixed(best.mean(hitRatio).Mean, p.decimals(hitRatio)) + "%"
	switch lead := best.minus(baseline, hitRatio).Mean; {
	case len(p.entries) == 1:
		return fmt.Sprintf("%s has a hit ratio of %s.", best.label, ratio)
	case len(leaders) > 1 && best.tied(leaders[1]):
		return fmt.Sprintf("%s has the highest hit ratio, %s, but these seeds cannot tell it from %s.", best.label, ratio, plain.List(labelsOf(leaders[1:]), 4))
	case len(leaders) > 1:
		return fmt.Sprintf("%s share the highest hit ratio, %s.", plain.List(labelsOf(leaders), 4), ratio)
	case lead > 0:
		return fmt.Sprintf("%s has the highest hit ratio: %s, which is %s points above %s.", best.label, ratio, plain.Fixed(lead, p.decimals(hitRatio)), baseline.label)
	}
	return fmt.Sprintf("%s has the highest hit ratio: %s.", best.label, ratio)
}

// caveats says how far the ranking can be trusted.
func (p *point) caveats() []string {
	text := []string{seedCaveat(p.seeds())}
	var ties []string
	ranked := p.ranked()
	for i, e := range ranked[1:] {
		if ranked[i].tied(e) {
			ties = append(ties, ranked[i].label+" from "+e.label)
		}
	}
	if ties != nil {
		text = append(text, "The intervals cannot tell "+strings.Join(ties, ", nor ")+".")
	}
	quickest := ranked[0]
	for _, e := range ranked {
		if e.mean(meanLatency).Mean < quickest.mean(meanLatency).Mean {
			quickest = e
		}
	}
	if lead := quickest.minus(ranked[0], meanLatency); lead.High() < 0 || lead.N == 1 && lead.Mean < 0 {
		text = append(text, "Mean latency, though, is lowest under "+quickest.label+".")
	}
	return text
}

func seedCaveat(fewest, most int) string {
	switch {
	case most == 1:
		return "With one seed there are no intervals, and a small difference may be chance; --set seeds=5 gives them."
	case fewest < most:
		return fmt.Sprintf("Means over %d to %d seeds, as runs are missing, ± half of the 95%% Student-t interval.", fewest, most)
	}
	return fmt.Sprintf("Means over %d seeds, ± half of the 95%% Student-t interval.", most)
}

// seeds is the range of the number of runs that the policies have.
func (p *point) seeds() (fewest, most int) {
	fewest = math.MaxInt
	for _, e := range p.entries {
		fewest, most = min(fewest, len(e.runs)), max(most, len(e.runs))
	}
	return fewest, most
}

// decimals is how many decimals suit a measure under all the policies.
func (p *point) decimals(m measure) int {
	var largest float64
	for _, e := range p.entries {
		if mean := e.mean(m).Mean; mean > largest {
			largest = mean
		}
	}
	return plain.Decimals(largest)
}
