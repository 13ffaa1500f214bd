package orchestrator

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

// The search works on all policies side by side, in rounds of finer and finer steps. In a round it
// alternates two moves for each policy:
//
//  1. At a fixed total size, climb to the best division between edge and core, and the best parameters.
//  2. With those fixed, find the smallest total that meets the threshold. A goal without one skips this.
//
// After each round it drops the policies that are far behind. No step depends on which run finishes
// first, so the answer is the same for any number of jobs.

// round says how finely a round searches.
type round struct {
	// shares are edge shares to try outright, and steps are changes of the share to climb by.
	shares, steps []float64
	// factors multiply and divide the parameters.
	factors []float64
	// tolerance is how far a total may be above the smallest, relatively.
	tolerance float64
	// A policy is dropped if its total is larger than the best by more than the share lag. For a goal
	// without a threshold, it is dropped if it gains less over no cache by more than a third of lag.
	lag float64
}

func rounds() []round {
	return []round{
		{shares: []float64{0, 0.25, 0.5, 0.75, 1}, factors: []float64{4, 2}, tolerance: 0.08, lag: 0.5},
		{steps: []float64{1. / 8, 1. / 16}, factors: []float64{2}, tolerance: 0.02, lag: 0.15},
		{steps: []float64{1. / 32, 1. / 64}, factors: []float64{math.Sqrt2}, tolerance: 0.01, lag: 0.06},
	}
}

const (
	finalTolerance = 0.004
	// mostMoves bounds a climb, which could otherwise follow a parameter without end.
	mostMoves = 8
)

// candidate is a policy with a total cache size, of which the edge gets a share.
type candidate struct {
	policy scenario.Policy
	share  float64
	total  int64
}

// contender is the state of the search for one of the scenario's policies.
type contender struct {
	// best is valid if found is set. It was measured on sample.
	best   candidate
	sample plan.Sample
	found  bool
	// unlimited is the policy's best candidate with caches that hold everything.
	unlimited candidate
	dropped   bool
}

type search struct {
	*trials
	contenders []*contender
}

func newSearch(t *trials) *search {
	z, s := t.sizer, &search{trials: t}
	total := z.Edge.Total + z.Core.Total
	for _, p := range z.Policies {
		s.contenders = append(s.contenders, &contender{best: candidate{p, float64(z.Edge.Total) / float64(total), total}})
	}
	return s
}

// design divides a candidate's total. With a threshold the sizes are rounded down. Without one they
// add up to the total exactly, since that is the scenario's budget.
func (s *search) design(c candidate) plan.Design {
	z := s.sizer
	d := plan.Design{Policy: c.policy, Edge: z.Edge.Round(min(c.total, int64(c.share*float64(c.total)+0.5)))}
	switch {
	case s.goal.Threshold == nil && c.share == 1:
		d.Edge = c.total
	case s.goal.Threshold == nil:
		d.Core = c.total - d.Edge
	case c.share < 1:
		d.Core = z.Core.Round(c.total - d.Edge)
	}
	return d
}

func (s *search) size(c candidate) int64 { d := s.design(c); return d.Edge + d.Core }

func (s *search) try(c candidate, sample plan.Sample) float64 { return s.score(s.design(c), sample) }

// noCache is the first policy without any cache.
func (s *search) noCache() candidate { return candidate{policy: s.sizer.Policies[0]} }

// unlimitedTotal lets every cache hold the catalogue many times over. That leaves room for a small
// share of the total, and for evictions such as lirs that keep newcomers in a small part of the cache.
func (s *search) unlimitedTotal() int64 {
	z := s.sizer
	return int64(min(4096*float64(z.Catalogue)*float64(z.Edge.Caches()+z.Core.Caches()), 1<<55))
}

// unlimited is a candidate's policy with every cache large enough to hold everything.
func (s *search) unlimited(c candidate) candidate {
	if c.total = s.unlimitedTotal(); s.hasTwoTiers() {
		c.share = 0.5
	} else if s.sizer.Edge.Caches() > 0 {
		c.share = 1
	}
	return c
}

func (s *search) hasTwoTiers() bool { return s.sizer.Edge.Caches() > 0 && s.sizer.Core.Caches() > 0 }

// bestOf returns the candidate with the highest score, and of equals the first.
func (s *search) bestOf(candidates []candidate, sample plan.Sample) (index int) {
	scores := make([]float64, len(candidates))
	each(len(candidates), func(i int) { scores[i] = s.try(candidates[i], sample) })
	return slices.Index(scores, slices.Max(scores))
}

// climb moves to the best of a candidate's neighbours until none is better.
func (s *search) climb(c candidate, sample plan.Sample, neighbours func(candidate) []candidate) candidate {
	for range mostMoves {
		all := append([]candidate{c}, neighbours(c)...)
		best := s.bestOf(all, sample)
		if best == 0 {
			break
		}
		c = all[best]
	}
	return c
}

// withShares returns a candidate with each of the edge shares in turn.
func (s *search) withShares(c candidate, shares ...float64) (all []candidate) {
	for i := 0; s.hasTwoTiers() && i < len(shares); i++ {
		all = append(all, candidate{c.policy, min(max(shares[i], 0), 1), c.total})
	}
	return all
}

// improve is the first move: the best division and parameters at a candidate's total.
func (s *search) improve(c candidate, sample plan.Sample, r round) candidate {
	// The best division depends on the parameters, so they are set both before and after a jump.
	c = s.climb(s.improveParams(c, sample, r.factors), sample, func(c candidate) []candidate { return s.withShares(c, r.shares...) })
	c = s.improveParams(c, sample, r.factors)
	for _, step := range r.steps {
		c = s.climb(c, sample, func(c candidate) []candidate { return s.withShares(c, c.share-step, c.share+step) })
	}
	return c
}

// improveParams climbs along one parameter at a time.
func (s *search) improveParams(c candidate, sample plan.Sample, factors []float64) candidate {
	for _, factor := range factors {
		for _, name := range slices.Sorted(maps.Keys(c.policy.Values)) {
			c = s.climb(c, sample, func(c candidate) []candidate {
				return slices.Concat(s.withScaled(c, name, 1/factor), s.withScaled(c, name, factor))
			})
		}
	}
	return c
}

// withScaled returns the candidate with a parameter multiplied by about a factor. It returns none if
// the parameter is no number or duration, or if the policy refuses the new value.
func (s *search) withScaled(c candidate, name string, factor float64) []candidate {
	threeDigits := func(x float64) float64 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
		return x
	}
	var texts []string
	var span units.Duration
	if x, err := strconv.ParseFloat(c.policy.Values[name], 64); err == nil {
		// The second suits whole numbers, and the third a probability that has passed 1.
		x = threeDigits(x * factor)
		for _, near := range []float64{x, math.Round(x), min(x, 1)} {
			texts = append(texts, strconv.FormatFloat(near, 'f', -1, 64))
		}
	} else if span.UnmarshalText([]byte(c.policy.Values[name])) == nil {
		texts = []string{time.Duration(min(threeDigits(float64(span)*factor), 1<<62)).String()}
	}
	for _, text := range texts {
		values := maps.Clone(c.policy.Values)
		values[name] = text
		if choice, err := s.sizer.Registry.Resolve(c.policy.Name, c.policy.Eviction, values); err == nil {
			c.policy.Values = choice.Values
			return []candidate{c}
		}
	}
	return nil
}

// smallest is the second move: the smallest total, to within a tolerance, at which a candidate's
// score reaches the target. It starts from the candidate's total, and takes the score to rise with it.
func (s *search) smallest(c candidate, sample plan.Sample, target, tolerance float64) (_ candidate, found bool) {
	// The target is missed at low and met at high. Each is 0 until it is known.
	var low, high int64
	var lowScore, highScore float64
	probe := func(total int64) {
		if score := s.try(candidate{c.policy, c.share, total}, sample); score >= target {
			high, highScore = total, score
		} else {
			low, lowScore = total, score
		}
	}
	probe(max(c.total, 1))
	for factor := 1 + 4*tolerance; high == 0 || low == 0 && high > 1; factor = min(factor*factor*factor, 16) {
		switch {
		case high > 0:
			probe(max(1, int64(float64(high)/factor)))
		case low >= s.unlimitedTotal():
			return c, false
		default:
			probe(int64(min(math.Ceil(float64(low)*factor), float64(2*s.unlimitedTotal()))))
		}
	}
	for step := 0; high-low > 1 && float64(high) > float64(low)*(1+tolerance); step++ {
		// Interpolate on a logarithmic scale. Every third step bisects, in case the score has jumps.
		width, part := math.Log(float64(high)/float64(low)), (target-lowScore)/(highScore-lowScore)
		if step%3 == 2 || math.IsNaN(part) {
			part = 0.5
		}
		margin := min(0.9*tolerance/width, 0.5)
		probe(min(max(int64(float64(low)*math.Exp(width*min(max(part, margin), 1-margin))), low+1), high-1))
	}
	c.total = high
	return c, true
}

// ceiling finds each policy's best candidate with caches that hold everything, and returns the best
// of all. It measures instead of computing, so it holds with lifetimes, loss and any metric.
func (s *search) ceiling(sample plan.Sample) candidate {
	all := make([]candidate, len(s.contenders))
	each(len(all), func(i int) {
		c := s.contenders[i]
		c.unlimited = s.improve(s.unlimited(c.best), sample, round{shares: []float64{0, 1}, factors: []float64{4}})
		all[i] = c.unlimited
	})
	return all[s.bestOf(all, sample)]
}

// advance takes a contender through a round. target is the score to meet, if the goal has a threshold.
func (s *search) advance(c *contender, sample plan.Sample, target float64, r round) {
	if s.goal.Threshold == nil {
		c.best, c.sample = s.improve(c.best, sample, r), sample
		c.found = !math.IsInf(s.try(c.best, sample), -1)
		return
	}
	if !c.found {
		// The scenario's own division or parameters may miss the goal at any size.
		if s.try(c.unlimited, sample) < target {
			return
		}
		if s.try(candidate{c.best.policy, c.best.share, c.unlimited.total}, sample) < target {
			c.best.policy, c.best.share = c.unlimited.policy, c.unlimited.share
		}
	}
	if s.resize(c, sample, target, r.tolerance); !c.found {
		return
	}
	for range 3 {
		smaller := c.best
		smaller.total = min(s.size(c.best)-1, int64(float64(c.best.total)/(1+r.tolerance)))
		if smaller = s.improve(smaller, sample, r); smaller.total < 1 || s.try(smaller, sample) < target {
			return
		}
		c.best, _ = s.smallest(smaller, sample, target, r.tolerance)
	}
}

// resize gives a contender the smallest total that meets the target on a sample. If the search stops
// first, the contender stays as it was.
func (s *search) resize(c *contender, sample plan.Sample, target, tolerance float64) {
	if sized, found := s.smallest(c.best, sample, target, tolerance); found {
		c.best, c.sample, c.found = sized, sample, true
	} else if !s.stopped() {
		c.found = false
	}
}

// eachLeft works on the contenders that have not been dropped, all at the same time.
func (s *search) eachLeft(do func(*contender)) {
	each(len(s.contenders), func(i int) {
		if c := s.contenders[i]; !c.dropped && !s.stopped() {
			do(c)
		}
	})
}

// leader returns the best contender that is left, or nil if none has found anything.
func (s *search) leader() *contender {
	left := slices.DeleteFunc(slices.Clone(s.contenders), func(c *contender) bool { return c.dropped || !c.found })
	if len(left) == 0 {
		return nil
	}
	return slices.MinFunc(left, func(a, b *contender) int {
		byScore := cmp.Compare(s.try(b.best, b.sample), s.try(a.best, a.sample))
		if s.goal.Threshold == nil {
			return byScore
		}
		return cmp.Or(cmp.Compare(s.size(a.best), s.size(b.best)), byScore)
	})
}

// drop gives up the contenders that lag too far behind the leader.
func (s *search) drop(sample plan.Sample, lag float64) {
	leader := s.leader()
	s.eachLeft(func(c *contender) {
		switch {
		case !c.found:
			c.dropped = true
		case s.goal.Threshold != nil:
			c.dropped = float64(s.size(c.best)) > (1+lag)*float64(s.size(leader.best))
		default:
			best := s.try(leader.best, sample)
			c.dropped = best-s.try(c.best, sample) > lag/3*math.Abs(best-s.try(s.noCache(), sample))
		}
	})
}

// run takes the policies through the rounds on a rough sample, and then measures those that are left
// on the full one. Each sample has its own target. It returns the winner, or nil.
func (s *search) run(rough, full plan.Sample, roughTarget, target float64) *contender {
	for i, r := range rounds() {
		s.step("searching, round "+strconv.Itoa(i+1), []float64{0.1, 0.4, 0.55}[i])
		s.eachLeft(func(c *contender) { s.advance(c, rough, roughTarget, r) })
		s.drop(rough, r.lag)
	}
	s.step("comparing the best", 0.65)
	s.eachLeft(func(c *contender) {
		if s.goal.Threshold != nil {
			s.resize(c, full, target, finalTolerance)
		} else if !math.IsInf(s.try(c.best, full), -1) {
			c.sample = full
		}
	})
	if s.leader() == nil && s.goal.Threshold != nil {
		// Near the ceiling, what met the goal on the rough sample may miss it on the full one at any size.
		for _, c := range s.contenders {
			c.dropped = false
		}
		s.eachLeft(func(c *contender) {
			c.best, c.found = candidate{c.unlimited.policy, c.unlimited.share, s.sizer.Catalogue}, false
			s.resize(c, full, target, finalTolerance)
		})
	}
	return s.leader()
}
