package traffic

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cachenet/cachenet/traffic/internal/draw"
)

// headObjects is how many objects, over all classes, have their size and rank in a table.
const headObjects = 1 << 18

// mix is synthetic traffic: one class or several.
type mix struct {
	classes []*class
	pick    draw.Alias
	// byUser says that it matters which user asks.
	byUser bool
	// A step of the shift lasts so many requests or nanoseconds. Both are 0 without a shift.
	stepRequests, stepTime int64
	// meanChunks is the expected chunks of a request.
	meanChunks float64
}

func (s *Source) openMix(check *checker) {
	w, m := &s.workload, new(mix)
	if w.File != "" {
		check.fail("workload.file", "a file is replayed only by the kind trace, and the kind is %s; change the kind, or remove the file", w.Kind)
	}
	w.dropFormat(check)
	if len(w.Classes) > 0 {
		s.openClasses(check, m)
	} else if c := stockClass(check, "catalog", &s.catalog, 1, headObjects); check.err == nil {
		c.resolveLaw(check, "workload", w.Kind, &w.Popularity, &s.crowds)
		m.classes = []*class{c}
	}
	if check.err != nil {
		return
	}
	if w.Shift != nil {
		w.Shift = &Shift{w.Shift.Every, cmp.Or(w.Shift.By, &Portion{Share: 0.1})}
		m.resolveShift(check, w.Shift)
	}
	s.mix = m
	m.sumUp(check, &s.info)
}

func (s *Source) openClasses(check *checker, m *mix) {
	w := &s.workload
	if len(w.Classes) > maxClasses {
		check.fail("workload.classes", "%d classes are more than the limit of %d; merge some", len(w.Classes), maxClasses)
		return
	}
	w.Classes = slices.Clone(w.Classes)
	first, total, head := int64(1), 0.0, int64(headObjects/len(w.Classes))
	for i := range w.Classes {
		given, at := &w.Classes[i], fmt.Sprintf("workload.classes[%d]", i)
		if given.Name = cmp.Or(given.Name, fmt.Sprint("class", i+1)); slices.Contains(s.info.Classes, given.Name) {
			check.fail(at+".name", "two classes are named %q; rename one", given.Name)
		}
		check.choice(at+".kind", &given.Kind, w.Kind, "zipf", "pareto")
		whole := *given
		whole.inherit(w, &s.catalog)
		c := stockClass(check, at, &whole.Catalog, first, head)
		if check.err != nil {
			return
		}
		c.resolveLaw(check, at, whole.Kind, &whole.Popularity, &s.crowds)
		given.adopt(&whole, w, &s.catalog)
		c.weight = number(check, at+".weight", &given.Weight, 1, 0, 1e15)
		m.classes, s.info.Classes = append(m.classes, c), append(s.info.Classes, given.Name)
		first, total = first+c.objects, total+c.weight
	}
	if total == 0 {
		check.fail("workload.classes", "all weights are 0; give some class more")
	}
	if check.err != nil {
		return
	}
	for _, c := range m.classes {
		c.weight /= total
	}
	for i, c := range m.classes {
		ranks := make([]uint32, min(head/4, c.objects))
		for place := range ranks {
			ranks[place] = m.rank(i, int64(place))
		}
		c.ranks = ranks
	}
}

func (m *mix) resolveShift(check *checker, shift *Shift) {
	if m.stepRequests, m.stepTime = shift.Every.Requests, int64(shift.Every.Time); m.stepRequests <= 0 && m.stepTime <= 0 {
		check.fail("workload.shift.every", "a step needs a length; write a number of requests or a time, as in 10000 or 30s")
	}
	for _, c := range m.classes {
		if c.rise = shift.By.of(c.objects); c.rise < 0 || c.rise >= c.objects {
			check.fail("workload.shift.by", "%d of %d objects cannot rise above the others; write fewer", c.rise, c.objects)
		}
	}
}

func (m *mix) shifts() bool { return m.stepRequests > 0 || m.stepTime > 0 }

func (m *mix) sumUp(check *checker, info *Info) {
	var bytes, chunks float64
	var weights []float64
	for _, c := range m.classes {
		bytes, chunks = bytes+c.room(c.objects, true), chunks+c.room(c.objects, false)
		info.Objects += c.objects
		info.LargestChunk = max(info.LargestChunk, c.chunkSize(c.largest()))
		info.TopShare = max(info.TopShare, c.weight*c.law.Share(0))
		weights, m.byUser = append(weights, c.weight), m.byUser || c.byUser != nil
		for g := range c.groups(false) {
			m.meanChunks += g.Objects * g.Share * g.Chunks
		}
	}
	if info.Objects > maxObjects || bytes > maxBytes {
		check.fail("catalog.objects", "%d objects of %.3g bytes in all are beyond the limits of %d and %g; write fewer or smaller ones", info.Objects, bytes, int64(maxObjects), maxBytes)
		return
	}
	info.Bytes, info.Chunks, m.pick = int64(math.Round(bytes)), int64(math.Round(chunks)), draw.NewAlias(weights)
	heaviest := m.classes[slices.Index(weights, slices.Max(weights))]
	info.TypicalChunk = heaviest.chunkSize(heaviest.sizes.Quantile(0.5))
}

// rank is the place from 1, among all classes, of a class's object at the start. Of objects that
// are equally popular, those of an earlier class come first.
func (m *mix) rank(class int, place int64) uint32 {
	c := m.classes[class]
	if place < int64(len(c.ranks)) {
		return c.ranks[place]
	}
	rank := place + 1
	for i, other := range m.classes {
		if i != class {
			rank += draw.Ahead(other.law, other.objects, other.weight, c.weight*c.law.Share(place), i < class)
		}
	}
	return uint32(rank)
}

// fill draws the object of a request. step is how often popularity has shifted.
func (m *mix) fill(r *Request, rand *draw.Rand, user, step int64) {
	i := m.pick.Draw(rand)
	c := m.classes[i]
	var place int64
	if c.byUser != nil {
		place, r.Share = c.byUser.Among(rand, isFan(user, c.fanShare))
	} else {
		place, r.Share = c.law.Draw(rand)
	}
	if step > 0 {
		n := uint64(c.objects)
		if place -= int64(uint64(step) % n * uint64(c.rise) % n); place < 0 {
			place += c.objects
		}
	}
	r.Object, r.Class, r.Rank = uint64(c.first+place), uint8(i), uint32(place+1)
	if len(m.classes) > 1 {
		r.Share, r.Rank = r.Share*c.weight, m.rank(i, place)
	}
	r.Size = c.size(place)
	r.ChunkSize = c.chunkSize(r.Size)
}

// step is how often popularity has shifted, after so many requests and nanoseconds.
func (m *mix) step(requests int64, now float64) int64 {
	switch {
	case m.stepTime > 0:
		return int64(now) / m.stepTime
	case m.stepRequests > 0:
		return requests / m.stepRequests
	}
	return 0
}
