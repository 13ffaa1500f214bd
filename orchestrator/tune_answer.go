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
	// nearCeiling is the share of the possible gain to aim at, in rounds on whose few seeds the goal is out of reach.
	nearCeiling = 0.999
	// longestWarmup is the most Interests that are simulated to see whether a warm-up brings a goal within reach.
	longestWarmup = 20_000_000
)

// The parts of a trace, as the answer names them.
const (
	wholeTrace = "the whole trace"
	lastThird  = "the last third of the trace"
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
	// checked is the winner as its check left it, which may be larger than the search's.
	checked candidate
}

func newAnswer(t *trials) *answer {
	z := t.sizer
	a := &answer{search: newSearch(t), used: slices.Clone(z.Seeds), Tuning: &report.Tuning{
		Name: z.Name, Goal: t.goal, Unit: "chunks", Notes: append([]string{}, z.Notes...), Findings: []string{}, Warnings: []string{},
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
		a.whole, a.SearchedOn, a.counted = a.full, "the search's seeds", first.Requests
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

func (a *answer) meets(c candidate, sample plan.Sample) bool { return a.try(c, sample) >= a.target() }

// targetOn is the target on a sample. Where even unlimited caches miss the goal on it, although they
// meet it on all the seeds, the target is nearly their score.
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
	switch {
	case a.Goal.Threshold != nil && a.meets(a.noCache(), a.rough) && a.meets(a.noCache(), a.full):
		for _, c := range a.contenders {
			c.best.total, c.sample, c.found = 0, a.full, true
		}
		a.winner = a.contenders[0]
	case a.Goal.Threshold == nil || a.meets(a.top, a.whole):
		if a.Goal.Threshold != nil && a.isTrace() && !a.meets(a.top, a.full) && !a.stopped() {
			a.say("The search used the whole trace, because on its first two thirds even caches that hold everything give only %s. "+
				"No requests were left for a separate check.", a.show(a.top, a.full))
			a.full, a.rough, a.SearchedOn = a.whole, a.fewerSeeds(a.whole), wholeTrace
		}
		a.winner = a.run(a.rough, a.full, a.targetOn(a.rough), a.target())
	}
	return nil
}

func (a *answer) show(c candidate, sample plan.Sample) string {
	return a.Goal.Format(a.measure(a.design(c), sample).Mean)
}

// conclude checks the winner, draws the curves, and fills in the rest of the Tuning.
func (a *answer) conclude() (err error) {
	switch {
	case a.winner != nil:
		err = a.check()
	case !a.Stopped:
		err = a.explainCeiling()
	}
	a.Policies = []report.Choice{}
	for _, c := range a.contenders {
		a.Policies = append(a.Policies, a.standing(c))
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
	if a.isTrace() {
		a.MeasuredOn, a.SearchedOn = wholeTrace, wholeTrace
	}
	if place := map[float64]string{0: "in the core", 1: "at the edge"}[a.top.share]; place != "" && a.hasTwoTiers() {
		a.say("That figure is with caches only %s, which do better here than caches everywhere.", place)
	}
	for _, c := range []candidate{a.noCache(), a.contenders[0].best} {
		// A lead of under 1% may be chance.
		if a.try(c, a.whole) > a.scoreOf(ceiling.Mean)+math.Abs(ceiling.Mean)/100 {
			a.SmallerIsBetter = true
			a.say("Smaller caches do better: a total of %s gives %s. The search assumes the opposite, so sweep cache.size with `run` instead.",
				a.FormatSize(a.size(c)), a.show(c, a.whole))
			return nil
		}
	}
	if warm, found := a.warmEnough(); found {
		a.SuggestedWarmup = warm.Warmup
		a.say("After a warm-up of %d requests, the same caches give %s. To size caches that are warm, add --set workload.warmup=%[1]d.",
			warm.Warmup, a.show(a.top, warm))
	}
	return nil
}

// warmEnough looks for a longer warm-up after which caches that hold everything meet the goal.
func (a *answer) warmEnough() (_ plan.Sample, found bool) {
	if a.isTrace() {
		return a.later, a.meets(a.top, a.later)
	}
	run := &a.sizer.Runs[0]
	info := run.Source.Info()
	// A longer warm-up would swallow the events, which are no part of a cold start.
	if len(run.Events) > 0 || a.counted == 0 || info.Requests == 0 {
		return plan.Sample{}, false
	}
	warm := plan.Sample{Seeds: a.rough.Seeds, Warmup: info.Requests, Requests: a.counted}
	for before := a.try(a.top, a.rough); ; warm.Warmup *= 4 {
		score := a.try(a.top, warm)
		if all := (plan.Sample{Seeds: a.whole.Seeds, Warmup: warm.Warmup, Requests: warm.Requests}); score >= a.target() && a.meets(a.top, all) {
			return all, true
		}
		// Give up once a longer warm-up closes little of the gap.
		gains := score-before > math.Abs(a.target()-score)/20
		if !gains || 4*warm.Warmup/info.Requests*info.Interests > longestWarmup {
			return plan.Sample{}, false
		}
		before = score
	}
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
	sample, unused := a.later, true
	if a.isTrace() {
		a.raiseForTrace()
		if a.MeasuredOn, unused = lastThird, a.SearchedOn != wholeTrace; unused {
			a.MeasuredOn += ", which the search did not use"
		}
	} else {
		a.checked, sample = a.checkOnNewSeeds(a.winner.best)
		a.MeasuredOn = seedCount(len(sample.Seeds), "") + " that the search did not use"
	}
	best := a.checked
	d, warnOn := a.design(best), sample
	if a.isTrace() {
		warnOn = a.whole
	}
	finished := a.summaries(d, sample) != nil && a.summaries(d, warnOn) != nil
	if a.Checked = finished && unused; !finished {
		sample, a.MeasuredOn, a.Stopped = a.winner.sample, a.SearchedOn, true
	}
	a.Choice, a.Margin, a.Reached = a.sized(best, sample), defined(a.measure(d, sample).Margin), a.meets(best, sample)
	if a.isTrace() && finished {
		a.WholeTrace, a.Reached = defined(a.measure(d, a.whole).Mean), a.Reached && a.meets(best, a.whole)
	}
	if sample.Requests > 0 && a.Goal.IsCount() {
		a.Scale = float64(a.counted) / float64(sample.Requests)
		a.say("Counts on a part of the trace are scaled to all of its %d counted requests.", a.counted)
	}
	a.compareWithUnlimited(best, sample)
	d.Policy.Label = a.Label
	if a.Scenario, err = a.sizer.Scenario(d, sample); err == nil {
		a.Warn(a.wholeRuns(d, warnOn))
	}
	return err
}

// raiseForTrace acts if the winner misses the goal on the last third or on the whole trace. It enlarges each
// policy's caches until they meet it on both, and makes the smallest the winner. If none does, nothing changes.
func (a *answer) raiseForTrace() {
	parts := []plan.Sample{a.whole, a.later}
	missedPart := func(c candidate) int {
		return slices.IndexFunc(parts, func(part plan.Sample) bool { return !a.meets(c, part) })
	}
	first := a.winner.best
	if a.checked = first; a.Goal.Threshold == nil || missedPart(first) < 0 {
		return
	}
	raised := &search{trials: a.trials, contenders: make([]*contender, len(a.contenders))}
	each(len(a.contenders), func(i int) {
		c := *a.contenders[i]
		// More cache can do worse, so what meets the goal on one part may miss it again on the other.
		for try := 0; c.found && missedPart(c.best) >= 0; try++ {
			c.best, c.found = a.smallest(c.best, parts[missedPart(c.best)], a.target(), finalTolerance)
			c.found = c.found && try <= mostRetries
		}
		c.sample, c.dropped, raised.contenders[i] = a.whole, false, &c
	})
	winner := raised.leader()
	if winner == nil || a.stopped() {
		a.Stopped = a.Stopped || a.stopped()
		return
	}
	missed := missedPart(first)
	a.say("The search first chose %s with %s, which gives %s on %s and so misses the goal. "+
		"The caches were raised to meet it on both the whole trace and its last third, so neither is a separate check.",
		a.describe(first).Label, a.FormatSize(a.size(first)), a.show(first, parts[missed]), []string{wholeTrace, lastThird}[missed])
	a.contenders, a.winner, a.checked, a.SearchedOn = raised.contenders, winner, winner.best, wholeTrace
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

// compareWithUnlimited says what the winner's policy gives if every cache holds everything. That can be worse than
// the winner's figure, as when the goal is few stale hits.
func (a *answer) compareWithUnlimited(best candidate, sample plan.Sample) {
	unlimited := a.unlimited(best)
	if a.Ceiling = defined(a.measure(a.design(unlimited), sample).Mean); a.Ceiling == nil {
		return
	}
	figures := a.Goal.Format(*a.Ceiling) + " on the same requests"
	if a.WholeTrace != nil {
		figures = a.show(unlimited, a.whole) + " on the whole trace, and " + a.Goal.Format(*a.Ceiling) + " on its last third"
	}
	a.say("With caches that hold everything, the policy %s gives %s.", a.Label, figures)
}

// drawCurves measures each policy at totals around the winner's or, without one, the catalogue's size.
func (a *answer) drawCurves() {
	a.step("drawing the curves", 0.9)
	middle, sample := float64(a.sizer.Catalogue), a.fewerSeeds(a.whole)
	if a.CurvesOn = wholeTrace; !a.isTrace() {
		a.CurvesOn = fmt.Sprintf("%d of the search's seeds", len(sample.Seeds))
	}
	if a.checked.total > 0 {
		middle = float64(a.checked.total)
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
