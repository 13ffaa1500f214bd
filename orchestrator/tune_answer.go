package orchestrator

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/report"
	"github.com/cachenet/cachenet/report/results"
)

const (
	// A synthetic workload gets more seeds than the scenario's until they make enoughInterests, which
	// fixes a hit ratio to about 0.1 percentage points. The rounds use one seed in roughEvery, or
	// more until they make roughInterests.
	enoughInterests = 400_000
	roughInterests  = 40_000
	mostSeeds       = 32
	roughEvery      = 8
	// mostRetries is how often a winner that misses its check is enlarged and checked on new seeds.
	mostRetries = 3
	// nearCeiling is the share of the possible gain to aim at, on requests where the goal is out of reach.
	nearCeiling = 0.999
)

// answer chooses the requests to search on, checks the winner on others, and fills in the Tuning.
type answer struct {
	*search
	*report.Tuning
	// whole is the scenario's own requests. The search uses full, and its rounds only rough.
	whole, full, rough plan.Sample
	// later is the last third of a trace. It has no requests if the workload is synthetic.
	later plan.Sample
	// roughSeeds is how many of the seeds the rounds use.
	roughSeeds int
	// used lists the seeds that have been taken.
	used []uint64
	// top is the best candidate with caches that hold everything.
	top    candidate
	winner *contender
}

func newAnswer(t *trials) *answer {
	z := t.sizer
	a := &answer{search: newSearch(t), used: slices.Clone(z.Seeds), Tuning: &report.Tuning{
		Name: z.Name, Goal: t.goal, Unit: "chunks", Notes: append([]string{}, z.Notes...), Findings: []string{},
	}}
	if z.InBytes {
		a.Unit = "bytes"
	}
	return a
}

func (a *answer) say(format string, args ...any) {
	a.Findings = append(a.Findings, fmt.Sprintf(format, args...))
}

// newSeeds takes the n lowest seeds that have not been used.
func (a *answer) newSeeds(n int) (seeds []uint64) {
	for seed := uint64(1); len(seeds) < n; seed++ {
		if !slices.Contains(a.used, seed) {
			seeds = append(seeds, seed)
		}
	}
	a.used = append(a.used, seeds...)
	return seeds
}

func (a *answer) isTrace() bool { return a.later.Requests > 0 }

// divide sets the samples, given the summary of one of the scenario's runs.
func (a *answer) divide(first *summary) error {
	seedsFor := func(interests float64) int { return int(math.Ceil(interests / float64(max(first.Interests, 1)))) }
	seeds, source := a.sizer.Seeds, a.sizer.Runs[0].Source
	if _, w := source.Resolved(); w.Kind == "trace" {
		warmup, all := w.Warmup.Requests, source.Info().Requests
		if w.Warmup.Time > 0 {
			warmup = max(0, all-first.Requests)
		}
		if a.counted = min(first.Requests, all-warmup); a.counted < 3 {
			return badinput.Errorf("the trace has %d requests after the warm-up, too few to keep a third for the check; use a longer one", a.counted)
		}
		a.whole = plan.Sample{Seeds: seeds}
		a.full = plan.Sample{Seeds: seeds, Warmup: warmup, Requests: a.counted - a.counted/3}
		a.later = plan.Sample{Seeds: seeds, Warmup: warmup + a.full.Requests, Requests: a.counted / 3}
		a.SearchedOn = "the first two thirds of the trace"
	} else {
		wanted := min(seedsFor(enoughInterests), mostSeeds)
		a.full = plan.Sample{Seeds: slices.Concat(seeds, a.newSeeds(wanted-len(seeds)))}
		a.whole, a.SearchedOn = a.full, "the search's seeds"
	}
	n := len(a.full.Seeds)
	a.roughSeeds = min(n, max((n+roughEvery-1)/roughEvery, seedsFor(roughInterests)))
	a.rough = a.fewerSeeds(a.full)
	return nil
}

func (a *answer) fewerSeeds(s plan.Sample) plan.Sample {
	s.Seeds = s.Seeds[:a.roughSeeds]
	return s
}

// target is the threshold as a score. Without one, every defined value meets it.
func (a *answer) target() float64 {
	if a.Goal.Threshold == nil {
		return -math.MaxFloat64
	}
	return a.scoreOf(*a.Goal.Threshold)
}

// targetOn is the target on a sample. Where even unlimited caches miss the goal on it, although they
// meet it on the whole, the target is nearly their score. That happens on the first part of a trace,
// in which more of the requests are the first for their object.
func (a *answer) targetOn(sample plan.Sample) float64 {
	top := a.try(a.top, sample)
	if top >= a.target() || a.stopped() {
		return a.target()
	}
	return top - (1-nearCeiling)*math.Abs(top-a.try(a.noCache(), sample))
}

// find sets the winner, unless no cache reaches the goal or the search stops first.
func (a *answer) find() error {
	a.step("measuring the ceiling", 0)
	first := a.summary(a.design(a.noCache()), plan.Sample{Seeds: a.sizer.Seeds[:1]})
	if first == nil {
		return nil
	}
	if err := a.divide(first); err != nil {
		return err
	}
	a.top = a.ceiling(a.fewerSeeds(a.whole))
	meets := func(c candidate, sample plan.Sample) bool { return a.try(c, sample) >= a.target() }
	switch {
	case a.Goal.Threshold != nil && meets(a.noCache(), a.rough) && meets(a.noCache(), a.full):
		for _, c := range a.contenders {
			c.best.total, c.sample, c.found = 0, a.full, true
		}
		a.winner = a.contenders[0]
	case a.Goal.Threshold == nil || meets(a.top, a.whole):
		a.winner = a.run(a.rough, a.full, a.targetOn(a.rough), a.targetOn(a.full))
	}
	if a.winner != nil && a.Goal.Threshold != nil && a.targetOn(a.full) < a.target() && a.winner.best.total > 0 {
		a.say("On %s even caches that hold everything give only %s, so the search took the smallest caches that give nearly as much.",
			a.SearchedOn, a.show(a.top, a.full))
	}
	return nil
}

func (a *answer) show(c candidate, sample plan.Sample) string {
	return a.Goal.Format(a.measure(a.design(c), sample).Mean)
}

// conclude checks the winner, draws the curves, and fills in the rest of the Tuning.
func (a *answer) conclude() (err error) {
	a.Policies = []report.Choice{}
	for _, c := range a.contenders {
		a.Policies = append(a.Policies, a.standing(c))
	}
	switch {
	case a.winner != nil:
		err = a.check()
	case !a.Stopped:
		err = a.explainCeiling()
	}
	if a.winner != nil || !a.Stopped {
		a.drawCurves()
	}
	a.Runs = a.progress.Runs
	return err
}

func defined(v float64) *float64 {
	if math.IsNaN(v) {
		return nil
	}
	return &v
}

// describe names a candidate. A parameter that its label shows gets its new value there.
func (a *answer) describe(c candidate) report.Choice {
	stated := &a.sizer.Runs[slices.IndexFunc(a.sizer.Runs, func(r plan.Run) bool { return r.Label == c.policy.Label })]
	choice := report.Choice{Policy: c.policy.Name, Eviction: c.policy.Eviction, Variant: slices.Clone(stated.Variant), Changed: map[string]string{}}
	words := strings.Split(c.policy.Label, " ")
	for _, name := range slices.Sorted(maps.Keys(c.policy.Values)) {
		was, now := name+"="+stated.Policy.Values[name], name+"="+c.policy.Values[name]
		if was == now {
			continue
		}
		choice.Changed[name] = c.policy.Values[name]
		if i := slices.Index(words, was); i >= 0 {
			words[i] = now
		} else {
			choice.Variant = append(slices.DeleteFunc(choice.Variant, func(word string) bool { return word == was }), now)
		}
	}
	choice.Label = strings.Join(words, " ")
	return choice
}

// sized is describe with the candidate's caches, and its value on a sample.
func (a *answer) sized(c candidate, sample plan.Sample) report.Choice {
	choice := a.describe(c)
	choice.Total, choice.Value = new(a.size(c)), defined(a.measure(a.design(c), sample).Mean)
	for _, g := range a.sizer.Groups(a.design(c)) {
		group := report.CacheGroup{Tier: "core", Routers: g.Routers, Size: g.Size}
		if g.Edge {
			group.Tier = "edge"
		}
		choice.Caches = append(choice.Caches, group)
	}
	return choice
}

func (a *answer) standing(c *contender) report.Choice {
	if !c.found {
		return a.describe(c.best)
	}
	choice := a.sized(c.best, c.sample)
	choice.Dropped = c.dropped
	return choice
}

// explainCeiling is the answer where no cache reaches the goal.
func (a *answer) explainCeiling() error {
	ceiling := a.measure(a.design(a.top), a.whole)
	if math.IsNaN(ceiling.Mean) && !a.stopped() {
		return badinput.Errorf("%s has no value in this scenario's runs; choose another metric, or see with `run` why no request is answered", a.Goal.Metric)
	}
	a.Choice, a.MeasuredOn = a.describe(a.top), seedCount(len(a.whole.Seeds), "")
	a.Value, a.Margin, a.Ceiling = defined(ceiling.Mean), defined(ceiling.Margin), defined(ceiling.Mean)
	if !a.isTrace() {
		return nil
	}
	a.MeasuredOn, a.SearchedOn = "the whole trace", "the whole trace"
	if a.try(a.top, a.later) >= a.target() {
		a.say("On the last third alone, when the caches are warm, it is %s. To leave more of the cold start out, raise workload.warmup.", a.show(a.top, a.later))
	}
	return nil
}

func seedCount(n int, kind string) string {
	if n == 1 {
		return "1 " + kind + "seed"
	}
	return fmt.Sprintf("%d %sseeds", n, kind)
}

// check measures the winner on requests that the search did not use, and makes that the answer.
func (a *answer) check() (err error) {
	a.step("checking the winner", 0.8)
	best, sample := a.winner.best, a.later
	if a.MeasuredOn = "the last third of the trace, which the search did not use"; !a.isTrace() {
		best, sample = a.checkOnNewSeeds(best)
		a.MeasuredOn = seedCount(len(sample.Seeds), "") + " that the search did not use"
	}
	if a.Checked = a.summaries(a.design(best), sample) != nil; !a.Checked {
		sample, a.MeasuredOn, a.Stopped = a.winner.sample, a.SearchedOn, true
	}
	figure := a.measure(a.design(best), sample)
	a.Choice, a.Margin, a.Reached = a.sized(best, sample), defined(figure.Margin), a.scoreOf(figure.Mean) >= a.target()
	// A smaller cache can beat one that holds everything, as when the goal is few stale hits.
	if a.Ceiling = defined(a.measure(a.design(a.top), sample).Mean); a.Ceiling != nil && a.scoreOf(*a.Ceiling) < a.scoreOf(figure.Mean) {
		a.Ceiling = a.Value
	}
	a.qualify(best, sample)
	d := a.design(best)
	d.Policy.Label = a.Label
	a.Scenario, err = a.sizer.Scenario(d, sample)
	return err
}

// checkOnNewSeeds returns the winner with the seeds to report it on. The smallest total for some seeds
// misses the goal on others half of the time. The winner is then enlarged until it meets the goal on
// those too, with more to spare each time, and checked on seeds that are new again.
func (a *answer) checkOnNewSeeds(best candidate) (candidate, plan.Sample) {
	n := max(len(a.full.Seeds), 3)
	sample := plan.Sample{Seeds: a.newSeeds(n)}
	for retry := range mostRetries {
		missed := a.measure(a.design(best), sample)
		if a.Goal.Threshold == nil || missed.N < 2 || a.scoreOf(missed.Mean) >= a.target() {
			break
		}
		larger, found := a.smallest(best, sample, a.target()+float64(retry)*missed.Margin/2, finalTolerance)
		next := plan.Sample{Seeds: a.newSeeds(n)}
		if !found || a.summaries(a.design(larger), next) == nil {
			break
		}
		a.say("A total of %s gave %s in an earlier check and missed the goal, so it was raised and checked on new seeds.",
			a.FormatSize(a.size(best)), a.Goal.Format(missed.Mean))
		best, sample = larger, next
	}
	return best, sample
}

// qualify adds what a reader must know beside the winner's figure.
func (a *answer) qualify(best candidate, sample plan.Sample) {
	if a.Ceiling != nil {
		a.say("With caches that hold everything, the same requests give %s.", a.Goal.Format(*a.Ceiling))
	}
	var failed, requests float64
	for _, summary := range a.summaries(a.design(best), sample) {
		failed, requests = failed+float64(summary.FailedRequests), requests+float64(summary.Requests)
	}
	if failed > 0 {
		a.say("%.3g%% of the requests failed, and latencies leave them out.", 100*results.Ratio(failed, requests))
	}
	if !a.isTrace() {
		return
	}
	if a.Goal.IsCount() {
		a.say("Counts on a part of the trace are scaled to all of its %d counted requests.", a.counted)
	}
	if a.summaries(a.design(best), a.whole) != nil {
		a.say("On the whole trace, from its start, the chosen caches give %s.", a.show(best, a.whole))
	}
	if a.Checked && !a.Reached && a.try(a.top, sample) >= a.target() {
		if larger, found := a.smallest(best, sample, a.target(), finalTolerance); found {
			a.say("A total of %s would have met the goal on the last third, but no requests are left to check that on.", a.FormatSize(a.size(larger)))
		}
	}
}

// drawCurves measures each policy at totals around the winner's or, without one, the catalogue's size.
func (a *answer) drawCurves() {
	a.step("drawing the curves", 0.9)
	middle, sample := float64(a.sizer.Catalogue), a.rough
	if a.winner == nil {
		sample = a.fewerSeeds(a.whole)
	} else if a.winner.best.total > 0 {
		middle = float64(a.winner.best.total)
	}
	factors := []float64{1. / 16, 1. / 4, 1. / 2, 1 / math.Sqrt2, 1, math.Sqrt2, 2, 4}
	each(len(a.contenders), func(i int) {
		c := a.contenders[i].best
		if !a.contenders[i].found {
			c = a.contenders[i].unlimited
			a.Policies[i] = a.describe(c)
		}
		curve := make([]report.SizedValue, len(factors))
		each(len(factors), func(j int) {
			sized := candidate{c.policy, c.share, int64(min(middle*factors[j], 1<<55))}
			curve[j] = report.SizedValue{Total: a.size(sized), Value: a.measure(a.design(sized), sample).Mean}
		})
		a.Policies[i].Curve = slices.DeleteFunc(slices.Compact(curve), func(p report.SizedValue) bool { return p.Total == 0 || math.IsNaN(p.Value) })
	})
}
