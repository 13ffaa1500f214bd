package traffic

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Class is one kind of traffic, such as web or video, with objects of its own. It inherits the
// fields that it leaves out from the workload and the catalog.
type Class struct {
	Name       string   `yaml:"name,omitempty" doc:"Name of the class in the results"`
	Weight     *float64 `yaml:"weight,omitempty" doc:"Its share of the requests is its weight over the sum of the weights; default 1"`
	Kind       string   `yaml:"kind,omitempty" enum:"zipf,pareto" doc:"Distribution of popularity within the class"`
	Popularity `yaml:",inline"`
	Catalog    `yaml:",inline"`

	// These are left out of the digest unless they are set, so that stored results keep their fingerprints.

	At    []string  `yaml:"at,omitempty" json:",omitempty" doc:"The consumers that ask for it, or their routers; default all"`
	Start *Duration `yaml:"start,omitempty" json:",omitempty" doc:"When its requests begin, in time since the run began, warm-up included; default 0s"`
	Stop  *Duration `yaml:"stop,omitempty" json:",omitempty" doc:"When its requests end; default never"`
}

// Shift changes popularity over time. At each step the least popular objects become the most
// popular, and all others move down by as many ranks.
type Shift struct {
	Every Extent   `yaml:"every,omitempty" doc:"Length of a step: a number of requests, or a time such as 30s"`
	By    *Portion `yaml:"by,omitempty" doc:"Objects that rise at each step: a number or a percentage; default 10%"`
}

// class is a resolved Class: a set of objects and their popularity distribution.
type class struct {
	objectSet
	// weight is the class's share of all requests, at the start if classes start or stop.
	weight     float64
	popularity rankDistribution
	// byUser is set for pareto with split: consumer, where each user asks only for popular objects
	// or only for the others. userShare is the share of users who ask for the popular ones.
	byUser    *paretoDistribution
	userShare float64
	// rise is the number of objects that each step of the shift moves to the top.
	rise int64
	// ranks caches synthetic.rank for the most popular objects, if there are several classes.
	ranks []uint32
}

// inherit fills what a class leaves out from the workload and the catalog.
func (c *Class) inherit(w *Workload, catalog *Catalog) {
	c.Kind = cmp.Or(c.Kind, w.Kind)
	if c.Kind == "pareto" {
		c.Share, c.Popular, c.Split = cmp.Or(c.Share, w.Share), cmp.Or(c.Popular, w.Popular), cmp.Or(c.Split, w.Split)
	} else {
		c.Alpha, c.Q = cmp.Or(c.Alpha, w.Alpha), cmp.Or(c.Q, w.Q)
	}
	c.Objects, c.Size, c.Seed = cmp.Or(c.Objects, catalog.Objects), cmp.Or(c.Size, catalog.Size), cmp.Or(c.Seed, catalog.Seed)
	c.TTL, c.TTLFrom, c.Updates = cmp.Or(c.TTL, catalog.TTL), cmp.Or(c.TTLFrom, catalog.TTLFrom), cmp.Or(c.Updates, catalog.Updates)
	if c.Chunk == nil && c.Chunks == nil {
		c.Chunk, c.Chunks = catalog.Chunk, catalog.Chunks
	}
}

// adopt copies the resolved values back from whole. An inherited value is stored in the workload or
// the catalog, because in the class it would override a later change to them.
func (c *Class) adopt(whole *Class, w *Workload, catalog *Catalog) {
	storeResolved(&c.Alpha, &w.Alpha, whole.Alpha)
	storeResolved(&c.Q, &w.Q, whole.Q)
	storeResolved(&c.Share, &w.Share, whole.Share)
	storeResolved(&c.Popular, &w.Popular, whole.Popular)
	storeResolved(&c.Split, &w.Split, whole.Split)
	storeResolved(&c.Objects, &catalog.Objects, whole.Objects)
	storeResolved(&c.Size, &catalog.Size, whole.Size)
}

// storeResolved stores a resolved value in the class if the class set it, and otherwise where it
// was inherited from.
func storeResolved[T comparable](own, inherited *T, resolved T) {
	var zero T
	if *own != zero {
		*own = resolved
	} else if resolved != zero {
		*inherited = resolved
	}
}

// newClass resolves the catalog whose key is at. Its objects are numbered from first, and the sizes
// of head of them are tabulated.
func newClass(check *checker, at string, catalog *Catalog, first, head int64) *class {
	c := &class{weight: 1}
	c.first, c.objects = first, number(check, at+".objects", &catalog.Objects, 10000, 1, maxObjects)
	if c.sizes, c.chunker = catalog.resolve(check, at); check.err != nil {
		return c
	}
	c.tabulate(head)
	c.check(check, at, c.largest())
	if size := c.sizes.Min; c.chunks > 0 && c.sizes.Fixed() && c.count(size) != c.chunks {
		check.fail(at+".chunks", "%v cannot be split evenly into %d chunks; write a size that is a multiple of it", Size(size), c.chunks)
	}
	return c
}

// headObjects is how many objects, over all classes, have their size and rank in a table.
const headObjects = 1 << 18

// synthetic is traffic that is drawn from popularity distributions, in one class or several.
type synthetic struct {
	classes []*class
	pick    aliasTable
	// byUser is true if the object depends on which user asks.
	byUser bool
	// The length of a step of the shift, in requests or in nanoseconds. Both are 0 without a shift.
	stepRequests, stepTime int64
	// meanChunks is the expected number of chunks per request.
	meanChunks float64
}

func (s *Source) openSynthetic(check *checker) {
	w, m := &s.workload, new(synthetic)
	if w.File != "" {
		check.fail("workload.file", "a file is replayed only by the kind trace, and the kind is %s; change the kind, or remove the file", w.Kind)
	}
	w.dropFormat(check)
	if len(w.Classes) > 0 {
		s.openClasses(check, m)
	} else if c := newClass(check, "catalog", &s.catalog, 1, headObjects); check.err == nil {
		c.resolvePopularity(check, "workload", w.Kind, &w.Popularity, &s.userRanges)
		m.classes = []*class{c}
	}
	if check.err != nil {
		return
	}
	if w.Shift != nil {
		w.Shift = &Shift{w.Shift.Every, cmp.Or(w.Shift.By, &Portion{Share: 0.1})}
		m.resolveShift(check, w.Shift)
	}
	s.synthetic = m
	s.sizesFollowSeed = slices.ContainsFunc(m.classes, func(c *class) bool { return !c.sizes.Fixed() })
	m.summarize(check, &s.info)
}

func (s *Source) openClasses(check *checker, m *synthetic) {
	w := &s.workload
	if len(w.Classes) > maxClasses {
		check.fail("workload.classes", "%d classes are more than the limit of %d; merge some", len(w.Classes), maxClasses)
		return
	}
	w.Classes = slices.Clone(w.Classes)
	first, total, head := int64(1), 0.0, int64(headObjects/len(w.Classes))
	for i := range w.Classes {
		given, at := &w.Classes[i], classKey(i)
		if given.Name = cmp.Or(given.Name, fmt.Sprint("class", i+1)); slices.Contains(s.info.Classes, given.Name) {
			check.fail(at+".name", "two classes are named %q; rename one", given.Name)
		}
		check.choice(at+".kind", &given.Kind, w.Kind, "zipf", "pareto")
		whole := *given
		whole.inherit(w, &s.catalog)
		c := newClass(check, at, &whole.Catalog, first, head)
		if check.err != nil {
			return
		}
		c.resolvePopularity(check, at, whole.Kind, &whole.Popularity, &s.userRanges)
		given.adopt(&whole, w, &s.catalog)
		c.weight = number(check, at+".weight", &given.Weight, 1, 0, 1e15)
		m.classes, s.info.Classes = append(m.classes, c), append(s.info.Classes, given.Name)
		first, total = first+c.objects, total+c.weight
	}
	if total == 0 {
		check.fail("workload.classes", "all weights are 0; give some class more")
	}
	if check.err == nil && slices.ContainsFunc(w.Classes, func(c Class) bool { return c.scoped() }) {
		s.scopes = s.newScopes(check)
	}
	if check.err != nil {
		return
	}
	for i, c := range m.classes {
		if c.weight /= total; s.scopes != nil {
			c.weight = s.scopes.firstBusy().shares[i]
		}
	}
	for i, c := range m.classes {
		ranks := make([]uint32, min(head/4, c.objects))
		for place := range ranks {
			ranks[place] = m.rank(i, int64(place))
		}
		c.ranks = ranks
	}
}

func (m *synthetic) resolveShift(check *checker, shift *Shift) {
	if m.stepRequests, m.stepTime = shift.Every.Requests, int64(shift.Every.Time); m.stepRequests <= 0 && m.stepTime <= 0 {
		check.fail("workload.shift.every", "a step needs a length; write a number of requests or a time, as in 10000 or 30s")
	}
	for _, c := range m.classes {
		if c.rise = shift.By.of(c.objects); c.rise < 0 || c.rise >= c.objects {
			check.fail("workload.shift.by", "%d of %d objects cannot rise above the others; write fewer", c.rise, c.objects)
		}
	}
}

func (m *synthetic) shifts() bool { return m.stepRequests > 0 || m.stepTime > 0 }

// summarize fills in the catalogue's totals, and builds the table that picks a class.
func (m *synthetic) summarize(check *checker, info *Info) {
	var bytes, chunks float64
	var weights []float64
	for _, c := range m.classes {
		bytes, chunks = bytes+c.space(c.objects, true), chunks+c.space(c.objects, false)
		info.Objects += c.objects
		info.LargestChunk = max(info.LargestChunk, c.chunkSize(c.largest()))
		info.TopShare = max(info.TopShare, c.weight*c.popularity.Share(0))
		weights, m.byUser = append(weights, c.weight), m.byUser || c.byUser != nil
		for g := range c.groups(false) {
			m.meanChunks += g.Objects * g.Share * g.Chunks
		}
	}
	if info.Objects > maxObjects || bytes > maxBytes {
		check.fail("catalog.objects", "%d objects of %.3g bytes in all are beyond the limits of %d and %g; write fewer or smaller ones", info.Objects, bytes, int64(maxObjects), maxBytes)
		return
	}
	info.Bytes, info.Chunks, m.pick = int64(math.Round(bytes)), int64(math.Round(chunks)), newAliasTable(weights)
	heaviest := m.classes[slices.Index(weights, slices.Max(weights))]
	info.TypicalChunk = heaviest.chunkSize(heaviest.sizes.Quantile(0.5))
}

// rank returns an object's rank at the start among all classes, from 1. Of objects that are equally
// popular, those of an earlier class come first.
func (m *synthetic) rank(class int, place int64) uint32 {
	c := m.classes[class]
	if place < int64(len(c.ranks)) {
		return c.ranks[place]
	}
	rank := place + 1
	for i, other := range m.classes {
		if i != class {
			rank += countAhead(other.popularity, other.objects, other.weight, c.weight*c.popularity.Share(place), i < class)
		}
	}
	return uint32(rank)
}

// drawClass draws the class of a consumer's request, and returns it with its share of all requests.
// now is in nanoseconds before the speedup.
func (s *Source) drawClass(rand *rng, consumer int32, now float64) (class int, share float64) {
	if s.scopes != nil {
		return s.scopes.draw(rand, consumer, now)
	}
	class = s.synthetic.pick.Draw(rand)
	return class, s.synthetic.classes[class].weight
}

// drawObject draws the object of a request, whose Consumer is set. made is the number of requests before it.
func (s *Source) drawObject(r *Request, rand *rng, user, made int64, now float64) {
	m := s.synthetic
	i, classShare := s.drawClass(rand, r.Consumer, now)
	c, step := m.classes[i], m.step(made, now)
	var place int64
	if c.byUser != nil {
		place, r.Share = c.byUser.Among(rand, asksPopular(user, c.userShare))
	} else {
		place, r.Share = c.popularity.Draw(rand)
	}
	if step > 0 {
		n := uint64(c.objects)
		if place -= int64(uint64(step) % n * uint64(c.rise) % n); place < 0 {
			place += c.objects
		}
	}
	r.Object, r.Class, r.Rank = uint64(c.first+place), uint8(i), uint32(place+1)
	if len(m.classes) > 1 {
		r.Share, r.Rank = r.Share*classShare, m.rank(i, place)
	}
	r.Size, r.Unlogged = c.size(place), 0
	r.ChunkSize = c.chunkSize(r.Size)
}

// step returns how many times popularity has shifted, given the requests made and the time in
// nanoseconds.
func (m *synthetic) step(requests int64, now float64) int64 {
	switch {
	case m.stepTime > 0:
		return int64(now) / m.stepTime
	case m.stepRequests > 0:
		return requests / m.stepRequests
	}
	return 0
}
