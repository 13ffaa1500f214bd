package traffic

import (
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/traffic/internal/draw"
)

// cutter splits objects into chunks: of one size, or so many an object, or not at all.
type cutter struct{ chunk, chunks int64 }

func (c cutter) chunkSize(size int64) int64 {
	switch {
	case c.chunk > 0:
		return min(c.chunk, size)
	case c.chunks > 1:
		return (size + c.chunks - 1) / c.chunks
	}
	return size
}

func (c cutter) count(size int64) int64 {
	if chunk := c.chunkSize(size); chunk < size {
		return (size + chunk - 1) / chunk
	}
	return 1
}

// check refuses a way of cutting that does not fit the largest object.
func (c cutter) check(check *checker, at string, largest int64) {
	if c.count(largest) > maxChunks {
		check.fail(at+".chunk", "an object of %v would have more than the limit of %d chunks; write a larger chunk", units.Size(largest), maxChunks)
	}
}

// resolve fills in how objects are sized and cut. at is the key of the section.
func (c *Catalog) resolve(check *checker, at string) (draw.Sizes, cutter) {
	var cut cutter
	switch {
	case c.Chunk != nil && c.Chunks != nil:
		check.fail(at+".chunks", "chunk and chunks both say how to split objects; remove one")
	case c.Chunk != nil:
		cut.chunk = size(check, at+".chunk", &c.Chunk, 0)
	case c.Chunks != nil:
		cut.chunks = number(check, at+".chunks", &c.Chunks, 1, 1, maxChunks)
	}
	if c.Size == nil {
		c.Size = &Sizes{Mean: new(units.Size(1024))}
	}
	c.Size = new(*c.Size)
	return c.Size.resolve(check, at+".size", max(1, cut.chunk)), cut
}

// size checks a key that holds a size. With a preset of 0 the key is required.
func size(check *checker, key string, value **units.Size, preset int64) int64 {
	if *value == nil && preset == 0 {
		check.fail(key, "is missing; write a size, such as 1KiB")
		return 1
	}
	if *value == nil {
		*value = new(units.Size(preset))
	}
	if v := **value; v < 1 || v > maxSize {
		check.fail(key, "%v is out of range; write 1B to %v", v, units.Size(maxSize))
		return 1
	}
	return int64(**value)
}

func (s *Sizes) resolve(check *checker, at string, oneChunk int64) (law draw.Sizes) {
	if s.Distribution == "" && (s.Deviation != nil || s.Shape != nil || s.Min != nil || s.Max != nil) {
		check.fail(at+".distribution", "is missing; write uniform, normal, lognormal or pareto")
	}
	check.choice(at+".distribution", &s.Distribution, "fixed", "fixed", "uniform", "normal", "lognormal", "pareto")
	why := "by the " + s.Distribution + " distribution"
	bell := s.Distribution == "normal" || s.Distribution == "lognormal"
	if !bell {
		unused(check, at+".deviation", &s.Deviation, why)
	}
	if s.Distribution != "pareto" {
		unused(check, at+".shape", &s.Shape, why)
	}
	switch {
	case s.Distribution == "fixed":
		unused(check, at+".min", &s.Min, why)
		unused(check, at+".max", &s.Max, why)
		law.Min = size(check, at, &s.Mean, 0)
		law.Max = law.Min
	case bell:
		mean, deviation := float64(size(check, at+".mean", &s.Mean, 0)), 0.0
		if s.Deviation == nil || *s.Deviation != 0 {
			deviation = float64(size(check, at+".deviation", &s.Deviation, 0))
		}
		// The default bounds are not filled in, so that they follow a chunk that is changed later.
		least, most := s.Min, s.Max
		build := draw.NormalSizes
		if s.Distribution == "lognormal" {
			build = draw.LognormalSizes
		}
		high := size(check, at+".max", &most, maxSize)
		law = build(size(check, at+".min", &least, min(oneChunk, high)), high, mean, deviation)
	default:
		unused(check, at+".mean", &s.Mean, why)
		least, most := size(check, at+".min", &s.Min, 0), size(check, at+".max", &s.Max, 0)
		if law = draw.UniformSizes(least, most); s.Distribution == "pareto" {
			law = draw.ParetoSizes(least, most, number(check, at+".shape", &s.Shape, 1.2, 0.001, 1000))
		}
	}
	if law.Min > law.Max {
		check.fail(at+".min", "%v is more than max, %v; swap them", units.Size(law.Min), units.Size(law.Max))
	}
	return law
}
