package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// ranking is the answer at one setting: which policy is best, and how sure that is.
func (st *setting) ranking() *render.Section {
	return &render.Section{Title: "Ranking", Answer: st.answer(), Text: st.caveats(), Tables: []*render.Table{st.rankingTable()}, Alerts: st.warnings()}
}

// leaders returns the policy with the highest hit ratio, and those that equal it or are tied with it.
func (st *setting) leaders() []*entry {
	ranked := st.ranked()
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

func (st *setting) answer() string {
	leaders, baseline := st.leaders(), st.entries[0]
	if len(leaders) == 0 {
		return "No request was counted, so there is nothing to rank."
	}
	best := leaders[0]
	ratio := plain.Fixed(best.mean(hitRatio).Mean, st.decimals(hitRatio)) + "%"
	switch lead := best.minus(baseline, hitRatio).Mean; {
	case len(st.entries) == 1:
		return fmt.Sprintf("%s has a hit ratio of %s.", best.label, ratio)
	case len(leaders) > 1 && best.tied(leaders[1]):
		return fmt.Sprintf("%s has the highest hit ratio, %s, but these seeds cannot tell it from %s.", best.label, ratio, plain.List(labelsOf(leaders[1:]), 4))
	case len(leaders) > 1:
		return fmt.Sprintf("%s share the highest hit ratio, %s.", plain.List(labelsOf(leaders), 4), ratio)
	case lead > 0:
		return fmt.Sprintf("%s has the highest hit ratio: %s, which is %s points above %s.", best.label, ratio, plain.Fixed(lead, st.decimals(hitRatio)), baseline.label)
	}
	return fmt.Sprintf("%s has the highest hit ratio: %s.", best.label, ratio)
}

// caveats says how far the ranking can be trusted.
func (st *setting) caveats() []string {
	text := []string{seedCaveat(st.seeds())}
	var ties []string
	ranked := st.ranked()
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
func (st *setting) seeds() (fewest, most int) {
	fewest = math.MaxInt
	for _, e := range st.entries {
		fewest, most = min(fewest, len(e.runs)), max(most, len(e.runs))
	}
	return fewest, most
}

// decimals is how many decimals suit a measure under all the policies.
func (st *setting) decimals(m measure) int {
	var largest float64
	for _, e := range st.entries {
		if mean := e.mean(m).Mean; mean > largest {
			largest = mean
		}
	}
	return plain.Decimals(largest)
}

func (st *setting) rankingTable() *render.Table {
	metrics, baseline, compared := mainMetrics(), st.entries[0], len(st.entries) > 1
	if st.some(failedShare) {
		metrics = append(metrics, metric{"Failed", ofInterests, failedShare})
	}
	t := &render.Table{Columns: []render.Column{{Name: "#"}, {Name: "Policy", Words: true}}}
	decimals := make([]int, len(metrics))
	for i, m := range metrics {
		t.Columns, decimals[i] = append(t.Columns, render.Column{Name: m.name, Unit: m.unit}), st.decimals(m.of)
	}
	if compared {
		t.Columns = slices.Insert(t.Columns, 3, render.Column{Name: "Difference", Unit: "points"})
		t.Caption = "Differences, also those in small print, are from the baseline, " + baseline.label + ", under the same seed and so the same requests."
		if _, seeds := st.seeds(); seeds > 1 {
			t.Caption += " One in hit ratio is coloured if its interval leaves out 0."
		}
	}
	ranked := st.ranked()
	for _, e := range ranked {
		row := []render.Cell{{Text: plain.Gap}, {Text: e.label, Colour: e.style.Colour, Strong: true, Note: e.remark()}}
		if place := slices.IndexFunc(ranked, func(o *entry) bool { return o.mean(hitRatio).Mean == e.mean(hitRatio).Mean }); place >= 0 {
			row[0].Text = strconv.Itoa(place + 1)
		}
		for i, m := range metrics {
			cell := render.EstimateCell(e.mean(m.of), decimals[i])
			if i > 0 && e != baseline {
				cell.Note = render.DifferenceCell(e.minus(baseline, m.of), decimals[i]).String()
			}
			row = append(row, cell)
		}
		row[2].Strong, row[2].Colour, row[2].Bar = true, e.style.Colour, e.bar(ranked[0])
		if compared {
			row = slices.Insert(row, 3, e.gain(baseline, decimals[0]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// remark is "not faithful" if the machine fell behind in any of the entry's runs.
func (e *entry) remark() string {
	if slices.ContainsFunc(e.runs, func(r *Run) bool { return !r.Fidelity.OK }) {
		return "not faithful"
	}
	return ""
}

// bar draws the hit ratio in a table cell. The best policy's bar nearly fills the cell.
func (e *entry) bar(best *entry) *render.Bar {
	ratio, full := e.mean(hitRatio), 1.1*best.mean(hitRatio).Mean
	if !(ratio.Mean > 0) {
		return &render.Bar{}
	}
	bar := &render.Bar{Value: 100 * ratio.Mean / full}
	if ratio.Margin > 0 {
		bar.Low = max(0, 100*ratio.Low()/full)
		bar.Spread = min(100, 100*ratio.High()/full) - bar.Low
	}
	return bar
}

// gain is the paired difference in hit ratio from the baseline.
func (e *entry) gain(baseline *entry, decimals int) render.Cell {
	if e == baseline {
		return render.Cell{Text: "baseline"}
	}
	difference := e.minus(baseline, hitRatio)
	cell := render.DifferenceCell(difference, decimals)
	switch {
	case difference.Low() > 0:
		cell.Tone = render.Good
	case difference.High() < 0:
		cell.Tone = render.Bad
	case difference.N > 1:
		cell.Note = "within chance"
	}
	return cell
}

const warmLonger = "Raise workload.warmup, unless the workload is meant to change."

// warnings names the policies whose caches had not settled or whose requests failed, since either can make
// the ranking misleading.
func (st *setting) warnings() []render.Alert {
	var alerts []render.Alert
	var drifting, failing []string
	for _, e := range st.entries {
		if early, late, drifts := e.drift(); drifts {
			drifting = append(drifting, fmt.Sprintf("%s (%.1f%% to %.1f%%)", e.label, early, late))
		}
		if failed := e.mean(failedShare).Mean; failed > 0 {
			failing = append(failing, fmt.Sprintf("%s (%s%% of interests)", e.label, plain.Number(failed)))
		}
	}
	if drifting != nil {
		alerts = append(alerts, render.Alert{Tone: render.Caution, Title: "The caches had not settled.",
			Text: "The hit ratio moved from the first third of the counted time to the last under " + plain.List(drifting, 5) +
				". " + warmLonger})
	}
	if failing != nil {
		alerts = append(alerts, render.Alert{Tone: render.Caution, Title: "Some requests failed.",
			Text: "Latency and hops leave them out, which flatters " + plain.List(failing, 5) + "."})
	}
	return alerts
}

// drift is the hit ratio in the first and the last third of the counted time, over all seeds, and
// whether the two differ by more than one percentage point and by more than three standard errors.
func (e *entry) drift() (early, late float64, drifts bool) {
	const leastChange, deviations = 1, 3
	var thirds [2]Interval
	for _, run := range e.runs {
		steady := steadyIntervals(run)
		n := len(steady) / 3
		for i, part := range [][]Interval{steady[:n], steady[len(steady)-n:]} {
			for _, interval := range part {
				thirds[i].Requests += interval.Requests
				thirds[i].Interests += interval.Interests
				thirds[i].CacheHits += interval.CacheHits
			}
		}
	}
	early, late = share(thirds[0].CacheHits, thirds[0].Interests), share(thirds[1].CacheHits, thirds[1].Interests)
	// The chunks of one request hit or miss together, so the sample size is the number of requests.
	variance := results.Ratio(early*(100-early), float64(thirds[0].Requests)) + results.Ratio(late*(100-late), float64(thirds[1].Requests))
	return early, late, math.Abs(late-early) > max(leastChange, deviations*math.Sqrt(variance))
}

// steadyIntervals returns the intervals from the end of the warm-up to the next event. An event is
// expected to change the hit ratio, so a change after it is not drift.
func steadyIntervals(r *Run) []Interval {
	end := math.Inf(1)
	for _, event := range r.Events {
		if event.TimeS > r.WarmupS {
			end = min(end, event.TimeS)
		}
	}
	var steady []Interval
	for _, interval := range r.Timeline {
		if interval.TimeS+interval.WidthS/2 >= r.WarmupS && interval.TimeS+interval.WidthS <= end {
			steady = append(steady, interval)
		}
	}
	return steady
}
