package traffic

// Catalog says which objects exist, how large they are and how they are split into chunks. It is a
// scenario's catalog section. Each field's doc tag gives its meaning and default.
type Catalog struct {
	Objects *int64 `yaml:"objects,omitempty" doc:"Number of objects; default 10000. A trace brings its own"`
	Size    *Sizes `yaml:"size,omitempty" doc:"Size of an object, or a distribution; default 1KiB. A trace's own sizes come first"`
	Chunk   *Size  `yaml:"chunk,omitempty" doc:"Split objects into chunks of this size; by default an object is one chunk"`
	Chunks  *int64 `yaml:"chunks,omitempty" doc:"Split every object into this many chunks, instead of by chunk"`

	// These are left out of the digest unless they are set, so that stored results keep their fingerprints.

	Seed    *uint64   `yaml:"seed,omitempty" json:",omitempty" doc:"Fixes the objects' sizes and producers for all runs; by default they follow each run's seed"`
	TTL     *Duration `yaml:"ttl,omitempty" json:",omitempty" doc:"Time after which a cached copy is stale and is fetched again; default no limit"`
	TTLFrom string    `yaml:"ttl_from,omitempty" json:",omitempty" enum:"producer,cache" doc:"Where a copy's age counts from: the producer, as in HTTP, or anew at each cache, as in NDN; default producer"`
	Updates *Duration `yaml:"updates,omitempty" json:",omitempty" doc:"Mean time between two changes of an object; by default objects never change"`
}

// resolve checks how objects are sized and split, and fills in the defaults. at is the key of the
// section.
func (c *Catalog) resolve(check *checker, at string) (sizeDistribution, chunker) {
	var chunking chunker
	switch {
	case c.Chunk != nil && c.Chunks != nil:
		check.fail(at+".chunks", "chunk and chunks both say how to split objects; remove one")
	case c.Chunk != nil:
		chunking.chunk = size(check, at+".chunk", &c.Chunk, 0)
	case c.Chunks != nil:
		chunking.chunks = number(check, at+".chunks", &c.Chunks, 1, 1, maxChunks)
	}
	c.checkChanges(check, at)
	if c.Size == nil {
		c.Size = &Sizes{Mean: new(Size(1024))}
	}
	c.Size = new(*c.Size)
	sizes := c.Size.resolve(check, at+".size", max(1, chunking.chunk))
	if c.Seed != nil {
		sizes.salt = (*c.Seed - 1) * 0x9e3779b97f4a7c15
	}
	return sizes, chunking
}

// chunker splits objects into chunks of chunk bytes, or into a fixed number of chunks. If both
// fields are 0, an object is one chunk.
type chunker struct{ chunk, chunks int64 }

func (c chunker) chunkSize(size int64) int64 {
	switch {
	case c.chunk > 0:
		return min(c.chunk, size)
	case c.chunks > 1:
		return (size + c.chunks - 1) / c.chunks
	}
	return size
}

func (c chunker) count(size int64) int64 {
	if chunk := c.chunkSize(size); chunk < size {
		return (size + chunk - 1) / chunk
	}
	return 1
}

// check reports an error if the largest object would have too many chunks.
func (c chunker) check(check *checker, at string, largest int64) {
	if c.count(largest) > maxChunks {
		check.fail(at+".chunk", "an object of %v would have more than the limit of %d chunks; write a larger chunk", Size(largest), maxChunks)
	}
}

// objectSet holds the sizes of one class's objects. They are indexed by place: the popularity rank
// within the class at the start, counted from 0.
type objectSet struct {
	chunker
	// first is the number of the object at place 0.
	first, objects int64
	sizes          sizeDistribution
	// The exact most popular objects are counted one by one, and head caches some or all of their
	// sizes. The others are summarized by strata, which are equally likely ranges of size.
	exact  int64
	head   []int64
	strata []stratum
}

// stratum is the mean size and the mean number of chunks of the objects in one range of size.
type stratum struct{ bytes, chunks float64 }

func (s stratum) space(inBytes bool) float64 {
	if inBytes {
		return s.bytes
	}
	return s.chunks
}

// tabulate computes the sizes of the first head objects, and the strata.
func (s *objectSet) tabulate(head int64) {
	if s.sizes.Fixed() {
		s.strata = []stratum{s.measure(s.sizes.Min)}
		return
	}
	s.exact = min(head, s.objects)
	s.head = make([]int64, s.exact)
	for place := range s.head {
		s.head[place] = s.sizes.Of(uint64(s.first) + uint64(place))
	}
	const strata, each = 32, 2048
	s.strata = make([]stratum, strata)
	for i := 0; i < strata*each && s.objects > head; i++ {
		one := s.measure(s.sizes.Quantile((float64(i) + 0.5) / (strata * each)))
		s.strata[i/each].bytes += one.bytes / each
		s.strata[i/each].chunks += one.chunks / each
	}
}

func (s *objectSet) measure(size int64) stratum {
	return stratum{float64(size), float64(s.count(size))}
}

func (s *objectSet) size(place int64) int64 {
	if place < int64(len(s.head)) {
		return s.head[place]
	}
	return s.sizes.Of(uint64(s.first + place))
}

// space returns the bytes or chunks that the n most popular objects take. Beyond exact it is the
// expected value.
func (s *objectSet) space(n int64, inBytes bool) (space float64) {
	known := min(n, s.exact)
	for place := range known {
		space += s.measure(s.size(place)).space(inBytes)
	}
	for _, each := range s.strata {
		space += each.space(inBytes) * float64(n-known) / float64(len(s.strata))
	}
	return space
}

// largest is a size that no object exceeds.
func (s *objectSet) largest() (size int64) {
	if s.objects > s.exact {
		return s.sizes.Quantile(1 - 0x1p-53)
	}
	for place := range s.exact {
		size = max(size, s.size(place))
	}
	return size
}
