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
	return &render.Section{Title: "Ranking", Answer: opens(st.answer()), Text: st.caveats(), Tables: []*render.Table{st.rankingTable()}, Alerts: st.warnings()}
}

// leaders returns the policy with the best value of a metric, and those that equal it or are tied with it.
func (st *setting) leaders(m metric) []*entry {
	if st.led == nil {
		st.led = map[string][]*entry{}
	}
	if _, known := st.led[m.key]; !known {
		ranked := st.rankedBy(m)
		best := ranked[0]
		st.led[m.key] = slices.DeleteFunc(ranked, func(e *entry) bool { return e.mean(m.of).Mean != best.mean(m.of).Mean && !best.tied(e, m.of) })
	}
	return st.led[m.key]
}

// winners are the leaders, unless the first may only lead because its latency or hops leave out more requests.
func (st *setting) winners(m metric) []*entry {
	leaders := st.leaders(m)
	if len(leaders) > 0 && m.omits() && st.fullerThan(leaders[0]) != nil {
		return nil
	}
	return leaders
}

// inSentence is a policy's name for running text, in which "none is best" would read as "no policy is best".
func inSentence(name string) string {
	if name == "none" {
		return "the policy none"
	}
	return name
}

// opens gives a capital to a sentence that starts with the words of inSentence. A policy's own name gets none.
func opens(sentence string) string {
	if strings.HasPrefix(sentence, inSentence("none")) {
		return plain.Capital(sentence)
	}
	return sentence
}

func namesOf(entries []*entry) []string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = inSentence(e.name)
	}
	return names
}

func (st *setting) answer() string {
	m, baseline := st.rank, st.entries[0]
	leaders := st.leaders(m)
	switch {
	case len(leaders) == 0 && st.some(func(r *Run) float64 { return float64(r.Summary.Requests) }):
		return "No run has a value of " + m.key + ", so there is nothing to rank."
	case len(leaders) == 0:
		return "No request was counted, so there is nothing to rank."
	}
	best, decimals := leaders[0], st.decimals(m.of)
	amount, opening := m.amount(best.mean(m.of).Mean, decimals), inSentence(best.name)+" has the "+m.superlative()
	switch lead := best.minus(baseline, m.of).Mean; {
	case len(st.entries) == 1 && strings.HasSuffix(m.key, "hit_ratio"):
		return fmt.Sprintf("%s has a %s of %s.", inSentence(best.name), plain.Small(m.name), amount)
	case len(st.entries) == 1:
		return fmt.Sprintf("%s under %s: %s.", m.name, inSentence(best.name), amount)
	case st.winners(m) == nil:
		fuller := st.fullerThan(best)
		return fmt.Sprintf("%s cannot rank these policies: %s has %s, but leaves out %s%% of its requests, against %s%% for %s.", m.name, inSentence(best.name), amount,
			plain.Number(best.mean(omittedShare).Mean), plain.Number(fuller.mean(omittedShare).Mean), fuller.name)
	case len(leaders) > 1 && best.tied(leaders[1], m.of):
		return fmt.Sprintf("%s, %s, but these seeds cannot tell it from %s.", opening, amount, plain.List(namesOf(leaders[1:]), 4))
	case len(leaders) > 1:
		return fmt.Sprintf("%s share the %s, %s.", plain.List(namesOf(leaders), 4), m.superlative(), amount)
	case m.sign()*lead > 0:
		side := map[bool]string{true: "above", false: "below"}[lead > 0]
		return fmt.Sprintf("%s: %s, which is %s %s %s.", opening, amount, m.difference().amount(math.Abs(lead), decimals), side, baseline.name)
	}
	return opening + ": " + amount + "."
}

// disagreement warns if the best policy by one hit ratio is clearly not the best by the other.
func (st *setting) disagreement() []render.Alert {
	first, other := hitRatios(st.rank)
	ours, theirs := st.leaders(first), st.leaders(other)
	if len(ours) == 0 || len(theirs) == 0 || slices.Contains(theirs, ours[0]) {
		return nil
	}
	of := func(e *entry) string { return other.amount(e.mean(other.of).Mean, st.decimals(other.of)) }
	return []render.Alert{{Tone: render.Caution, Title: "Hit ratio and byte hit ratio disagree on the winner.",
		Text: fmt.Sprintf("%s has the %s, %s. %s, which has the %s, comes number %d of %d there, with %s. %s", opens(inSentence(theirs[0].name)), other.superlative(), of(theirs[0]),
			opens(inSentence(ours[0].name)), first.superlative(), slices.Index(st.rankedBy(other), ours[0])+1, len(st.entries), of(ours[0]), rankByAdvice(other))}}
}

func rankByAdvice(m metric) string {
	return "To rank by " + plain.Small(m.name) + ", add --rank-by " + m.key + "."
}

// caveats says how far the ranking can be trusted.
func (st *setting) caveats() []string {
	text := seedCaveats(st.entries)
	var ties []string
	ranked := st.ranked()
	for i, e := range ranked[1:] {
		if ranked[i].tied(e, st.rank.of) {
			ties = append(ties, ranked[i].name+" from "+e.name)
		}
	}
	if ties != nil {
		text = append(text, "The intervals cannot tell "+strings.Join(ties, ", nor ")+".")
	}
	if slices.ContainsFunc(ranked, (*entry).overloadsProducers) {
		text = append(text, loadCaption)
	}
	return append(text, st.latencyRemark()...)
}

func (e *entry) overloadsProducers() bool { return e.mean(producerLoad).Mean > 100 }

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
		text = append(text, "There are no intervals for "+plain.List(identical, 5)+", because every seed gave the same run, "+why+".")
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
	metrics, baseline, compared := shownMetrics(st.rank, st), st.entries[0], len(st.entries) > 1
	t := &render.Table{Columns: []render.Column{{Name: "#"}, {Name: "Policy", Words: true}}}
	decimals := make([]int, len(metrics))
	for i, m := range metrics {
		t.Columns, decimals[i] = append(t.Columns, render.Column{Name: m.name, Unit: m.unit}), st.decimals(m.of)
	}
	if compared {
		t.Columns = slices.Insert(t.Columns, 3, render.Column{Name: "Difference", Unit: strings.Replace(st.rank.difference().unit, "percentage", "%", 1)})
		t.Caption = "Differences, also those in small print, are from the baseline, " + baseline.name + ", " + pairing(st.entries)
		if haveIntervals(st.entries) {
			t.Caption += " The first difference is coloured if its interval excludes 0."
		}
	}
	ranked := st.ranked()
	for _, e := range ranked {
		row := []render.Cell{{Text: plain.Gap}, {Text: e.name, Colour: e.style.Colour, Strong: true, Note: e.remark()}}
		if place := slices.IndexFunc(ranked, func(o *entry) bool { return o.mean(st.rank.of).Mean == e.mean(st.rank.of).Mean }); place >= 0 {
			row[0].Text = strconv.Itoa(place + 1)
		}
		for i, m := range metrics {
			cell := render.EstimateCell(e.mean(m.of), decimals[i])
			if i > 0 && e != baseline {
				cell.Note = render.DifferenceCell(e.minus(baseline, m.of), decimals[i]).String()
			}
			row = append(row, cell)
		}
		row[2].Strong = true
		if compared {
			row = slices.Insert(row, 3, e.gain(baseline, st.rank, decimals[0]))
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

// addBars draws the metric that ranks in its cells of the ranking table. The longest bar nearly fills its cell.
// A table with many columns has no room for them.
func (st *setting) addBars(t *render.Table) {
	if len(t.Columns) > 8 {
		return
	}
	var full float64
	for _, e := range st.entries {
		if mean := e.mean(st.rank.of).Mean; mean > 0 {
			full = max(full, 1.1*mean)
		}
	}
	for i, e := range st.ranked() {
		bar := &render.Bar{}
		if v := e.mean(st.rank.of); v.Mean > 0 {
			if bar.Value = 100 * v.Mean / full; v.Margin > 0 {
				bar.Low = max(0, 100*v.Low()/full)
				bar.Spread = min(100, 100*v.High()/full) - bar.Low
			}
		}
		t.Rows[i][2].Colour, t.Rows[i][2].Bar = e.style.Colour, bar
	}
}

// gain is the paired difference from the baseline.
func (e *entry) gain(baseline *entry, m metric, decimals int) render.Cell {
	if e == baseline {
		return render.Cell{Text: "baseline"}
	}
	difference := e.minus(baseline, m.of)
	cell := render.DifferenceCell(difference, decimals)
	switch {
	case difference.Excludes(0) && m.sign()*difference.Mean > 0:
		cell.Tone = render.Good
	case difference.Excludes(0):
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

// warnings says what can make the ranking misleading: objects of different sizes, aggregation, caches that had not
// settled, requests that failed or were cut off, and retransmissions.
func (st *setting) warnings() []render.Alert {
	alerts := st.disagreement()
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
	return slices.Concat(alerts, st.omissionWarnings(), st.lossWarnings())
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
	if !strings.Contains(st.rank.key, "hit") {
		return nil
	}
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

func (e *entry) drifts() bool { _, _, drifts := e.drift(); return drifts }

// steadyIntervals returns the intervals from the end of the warm-up to the next event. An event is
// expected to change the hit ratio, so a change after it is not drift.
func steadyIntervals(r *Run) []Interval {
	end := math.Inf(1)
	for _, event := range r.Events {
		if event.TimeS > r.WarmupS {
			end = min(end, event.TimeS)
		}
	}
	timeline := r.AllIntervals()
	steady := make([]Interval, 0, len(timeline))
	for _, interval := range timeline {
		if interval.TimeS+interval.WidthS/2 >= r.WarmupS && interval.TimeS+interval.WidthS <= end {
			steady = append(steady, interval)
		}
	}
	return steady
}
