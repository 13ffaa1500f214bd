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

func namesOf(entries []*entry) []string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.name
	}
	return names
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
		return fmt.Sprintf("%s has a hit ratio of %s.", best.name, ratio)
	case len(leaders) > 1 && best.tied(leaders[1]):
		return fmt.Sprintf("%s has the highest hit ratio, %s, but these seeds cannot tell it from %s.", best.name, ratio, plain.List(namesOf(leaders[1:]), 4))
	case len(leaders) > 1:
		return fmt.Sprintf("%s share the highest hit ratio, %s.", plain.List(namesOf(leaders), 4), ratio)
	case lead > 0:
		return fmt.Sprintf("%s has the highest hit ratio: %s, which is %s percentage points above %s.", best.name, ratio, plain.Fixed(lead, st.decimals(hitRatio)), baseline.name)
	}
	return fmt.Sprintf("%s has the highest hit ratio: %s.", best.name, ratio)
}

// caveats says how far the ranking can be trusted.
func (st *setting) caveats() []string {
	text := seedCaveats(st.entries)
	var ties []string
	ranked := st.ranked()
	for i, e := range ranked[1:] {
		if ranked[i].tied(e) {
			ties = append(ties, ranked[i].name+" from "+e.name)
		}
	}
	if ties != nil {
		text = append(text, "The intervals cannot tell "+strings.Join(ties, ", nor ")+".")
	}
	if slices.ContainsFunc(ranked, func(e *entry) bool { return e.mean(producerLoad).Mean > 100 }) {
		text = append(text, loadCaption)
	}
	return append(text, st.latencyRemark()...)
}

// seedCaveats says what the entries' intervals mean, or why there are none.
func seedCaveats(entries []*entry) []string {
	const why = "as when a trace is replayed through one consumer and the policy makes no random choices"
	var identical []string
	for _, e := range entries {
		if e.identical && !slices.Contains(identical, e.name) {
			identical = append(identical, e.name)
		}
	}
	fewest, most := seeds(entries)
	text := []string{fmt.Sprintf("Means over %d seeds, ± half of the 95%% Student-t interval.", most)}
	switch {
	case most == 1:
		return []string{"With one seed there are no intervals, and a small difference may be chance; --set seeds=5 gives them."}
	case !haveIntervals(entries):
		return []string{"There are no intervals, because every seed gave the same run, " + why + ". The figures hold for these requests only."}
	case fewest < most:
		text[0] = fmt.Sprintf("Means over %d to %d seeds, as runs are missing, ± half of the 95%% Student-t interval.", fewest, most)
	}
	if identical != nil {
		text = append(text, "Intervals are missing for "+plain.List(identical, 5)+" because every seed gave the same run, "+why+".")
	}
	return text
}

// pairing says what a policy's run has in common with the baseline's run of the same seed.
func pairing(entries []*entry) string {
	if slices.ContainsFunc(entries, func(e *entry) bool { return e.closedLoop }) {
		return "under the same seed. In this closed loop, a seed gives each consumer the same sequence of objects under every policy, " +
			"but how far the consumer gets in it depends on the policy."
	}
	return "under the same seed and so the same requests."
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
	metrics, baseline, compared := append(mainMetrics(), sideMetrics(st)...), st.entries[0], len(st.entries) > 1
	t := &render.Table{Columns: []render.Column{{Name: "#"}, {Name: "Policy", Words: true}}}
	decimals := make([]int, len(metrics))
	for i, m := range metrics {
		t.Columns, decimals[i] = append(t.Columns, render.Column{Name: m.name, Unit: m.unit}), st.decimals(m.of)
	}
	if compared {
		t.Columns = slices.Insert(t.Columns, 3, render.Column{Name: "Difference", Unit: "% points"})
		t.Caption = "Differences, also those in small print, are from the baseline, " + baseline.name + ", " + pairing(st.entries)
		if haveIntervals(st.entries) {
			t.Caption += " A difference in hit ratio is coloured if its interval excludes 0."
		}
	}
	ranked := st.ranked()
	for _, e := range ranked {
		row := []render.Cell{{Text: plain.Gap}, {Text: e.name, Colour: e.style.Colour, Strong: true, Note: e.remark()}}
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

const (
	loadCaption       = "Producer load counts every interest that reached a producer, retransmissions too, so it can pass 100%."
	warmLonger        = "Raise workload.warmup, unless the workload is meant to change."
	aggregationAdvice = "An aggregated interest joins a PIT entry, so it is no cache hit, yet it travels fewer hops. " +
		"The usual cause is a workload.speedup or workload.rate so high that many requests for a chunk fall within one round trip. " +
		"Lower it, or shorten the links' delays by the same factor."
)

// warnings says what can make the ranking misleading: aggregation, caches that had not settled, requests
// that failed or were cut off, and needless retransmissions.
func (st *setting) warnings() []render.Alert {
	var alerts []render.Alert
	if deciding := st.decidedByAggregation(); deciding != nil {
		var shares []string
		for _, e := range deciding {
			shares = append(shares, fmt.Sprintf("%s%% of interests under %s", plain.Number(e.mean(aggregatedShare).Mean), e.name))
		}
		alerts = append(alerts, render.Alert{Tone: render.Caution, Title: "Aggregation may decide this ranking:", Text: plain.List(shares, 5) + ". " + aggregationAdvice})
	}
	var drifting []string
	for _, e := range st.entries {
		if early, late, drifts := e.drift(); drifts {
			drifting = append(drifting, fmt.Sprintf("from %.1f%% to %.1f%% under %s", early, late, e.name))
		}
	}
	if drifting != nil {
		alerts = append(alerts, render.Alert{Tone: render.Caution, Title: "The caches had not settled.",
			Text: "Between the first and the last third of the counted time, the hit ratio moved " + plain.List(drifting, 5) + ". " + warmLonger})
	}
	return slices.Concat(alerts, st.omissionWarnings(), st.retransmissionWarning())
}

// The aggregated shares, in percent of interests, from which the report shows the share, and from which it
// counts as large.
const (
	notableAggregation = 1
	largeAggregation   = 10
)

// aggregates reports whether any policy has an aggregated share that is worth showing.
func (st *setting) aggregates() bool {
	return slices.ContainsFunc(st.entries, func(e *entry) bool { return e.mean(aggregatedShare).Mean >= notableAggregation })
}

// decidedByAggregation returns the policies that might rank higher without aggregation. Each aggregated
// interest might then have been a hit. A policy is returned if it would pass another when both count theirs as
// hits, or if its share is large and exceeds the other's lead.
func (st *setting) decidedByAggregation() []*entry {
	hits, aggregated := make([]float64, len(st.entries)), make([]float64, len(st.entries))
	for i, e := range st.entries {
		hits[i], aggregated[i] = e.mean(hitRatio).Mean, e.mean(aggregatedShare).Mean
	}
	var found []*entry
	for i, e := range st.entries {
		for j := range st.entries {
			lead := hits[j] - hits[i]
			passes := aggregated[i] >= notableAggregation && lead > 0 && aggregated[i]-aggregated[j] > lead
			if large := aggregated[i] >= largeAggregation && lead >= 0 && aggregated[i] > lead; i != j && (passes || large) {
				found = append(found, e)
				break
			}
		}
	}
	return found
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
