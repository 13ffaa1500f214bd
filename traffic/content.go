package traffic

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"time"
)

// Content is what a producer knows of the objects: their sizes, their lifetimes and when they change.
// Its times have the speedup applied. It is safe for concurrent use.
type Content struct{ classes []contentClass }

// contentClass describes the objects after the previous class's, up to Last.
type contentClass struct {
	Last uint64
	// The next fields are those of a sizeDistribution and a chunker. Min is 0 for a trace.
	Min, Max      int64
	Kind          string
	A, B          float64
	Salt          uint64
	Chunk, Chunks int64

	TTL, Updates time.Duration
	FromCache    bool
}

// checkChanges checks the keys that say how content changes.
func (c *Catalog) checkChanges(check *checker, at string) {
	for _, key := range []struct {
		name  string
		value *Duration
	}{{".ttl", c.TTL}, {".updates", c.Updates}} {
		if v := key.value; v != nil && (time.Duration(*v) < time.Microsecond || *v > maxSpan) {
			check.fail(at+key.name, "%v is out of range; write 1us to %d years, or leave the key out for no limit", v, maxYears)
		}
	}
	if c.TTLFrom != "" {
		check.choice(at+".ttl_from", &c.TTLFrom, "producer", "producer", "cache")
	}
}

// Content returns what the producers of this Source know.
func (s *Source) Content() *Content {
	content := new(Content)
	add := func(class contentClass, own *Catalog) {
		scaled := func(d *Duration) time.Duration {
			if d == nil {
				return 0
			}
			return time.Duration(min(max(math.Round(float64(*d) / *s.workload.Speedup), 1), maxSpan))
		}
		class.TTL, class.Updates = scaled(cmp.Or(own.TTL, s.catalog.TTL)), scaled(cmp.Or(own.Updates, s.catalog.Updates))
		class.FromCache = strings.EqualFold(cmp.Or(own.TTLFrom, s.catalog.TTLFrom), "cache")
		content.classes = append(content.classes, class)
	}
	if s.synthetic == nil {
		add(contentClass{Last: math.MaxUint64}, &s.catalog)
		return content
	}
	for i, c := range s.synthetic.classes {
		own, d := &s.catalog, c.sizes
		if len(s.workload.Classes) > 0 {
			own = &s.workload.Classes[i].Catalog
		}
		add(contentClass{
			Last: uint64(c.first + c.objects - 1), Min: d.Min, Max: d.Max, Kind: d.kind, A: d.a, B: d.b, Salt: d.salt, Chunk: c.chunk, Chunks: c.chunks,
		}, own)
	}
	return content
}

// noClass describes the objects that do not exist.
var noClass contentClass

func (c *Content) class(object uint64) *contentClass {
	for i := range c.classes {
		if object != 0 && object <= c.classes[i].Last {
			return &c.classes[i]
		}
	}
	return &noClass
}

// Expires reports whether some objects have a lifetime.
func (c *Content) Expires() bool {
	return slices.ContainsFunc(c.classes, func(class contentClass) bool { return class.TTL > 0 })
}

// Changes reports whether some objects are ever updated.
func (c *Content) Changes() bool {
	return slices.ContainsFunc(c.classes, func(class contentClass) bool { return class.Updates > 0 })
}

// Size returns the size of an object and of its chunks, as in a [Request]. Both are 0 for an object
// that does not exist, and for all objects of a trace, whose sizes come with its requests.
func (c *Content) Size(object uint64) (size, chunkSize int64) {
	class := c.class(object)
	sizes := sizeDistribution{class.Min, class.Max, class.Kind, class.A, class.B, class.Salt}
	size = sizes.Of(object)
	return size, chunker{class.Chunk, class.Chunks}.chunkSize(size)
}

// TTL returns how long a copy of an object stays fresh, or 0 for no limit. fromCache says that the
// time counts anew at each cache.
func (c *Content) TTL(object uint64) (ttl time.Duration, fromCache bool) {
	class := c.class(object)
	return class.TTL, class.FromCache
}

// NextUpdate returns the first time after now at which an object changes under a seed, or 0 if it
// never does. Each object's changes are a Poisson process.
func (c *Content) NextUpdate(object, seed uint64, now time.Duration) time.Duration {
	mean := c.class(object).Updates
	if mean == 0 {
		return 0
	}
	// Time is cut into spans of one mean, and each span draws its changes from a stream of its own.
	// So the answer needs no history, and is the same at every producer.
	key := splitMix(splitMix(object) + seed*0xd1342543de82ef95)
	for span := now / mean; span < math.MaxInt64/2/mean; span++ {
		draw := splitMix(key + uint64(span))
		for x := 0.0; ; {
			draw = splitMix(draw)
			if x -= math.Log(unitInterval(draw)); x >= 1 {
				break
			}
			if at := span*mean + time.Duration(x*float64(mean)); at > now {
				return at
			}
		}
	}
	return 0
}

// MarshalBinary lets a Content be sent to another process of the same program.
func (c *Content) MarshalBinary() ([]byte, error) { return json.Marshal(c.classes) }

// UnmarshalBinary reads what MarshalBinary wrote.
func (c *Content) UnmarshalBinary(data []byte) error { return json.Unmarshal(data, &c.classes) }
