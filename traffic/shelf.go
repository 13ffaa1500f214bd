package traffic

import (
	"github.com/cachenet/cachenet/traffic/internal/draw"
)

// shelf is the objects of one class, by their place at the start.
type shelf struct {
	cutter
	// first is the number of the object at place 0.
	first, objects int64
	sizes          draw.Sizes
	// head has the sizes at the first places. What lies beyond it is summed up by strata: equally
	// likely ranges of size.
	head   []int64
	strata []stratum
}

// stratum is the means of some objects.
type stratum struct{ bytes, chunks float64 }

func (s stratum) room(inBytes bool) float64 {
	if inBytes {
		return s.bytes
	}
	return s.chunks
}

func (s *shelf) stock(head int64) {
	if s.sizes.Fixed() {
		s.strata = []stratum{s.measure(s.sizes.Min)}
		return
	}
	s.head = make([]int64, min(head, s.objects))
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

func (s *shelf) measure(size int64) stratum { return stratum{float64(size), float64(s.count(size))} }

func (s *shelf) size(place int64) int64 {
	if place < int64(len(s.head)) {
		return s.head[place]
	}
	return s.sizes.Of(uint64(s.first + place))
}

// room is what the first n objects take.
func (s *shelf) room(n int64, inBytes bool) (room float64) {
	known := min(n, int64(len(s.head)))
	for _, size := range s.head[:known] {
		room += s.measure(size).room(inBytes)
	}
	for _, each := range s.strata {
		room += each.room(inBytes) * float64(n-known) / float64(len(s.strata))
	}
	return room
}

// largest is a size that no object exceeds.
func (s *shelf) largest() (size int64) {
	if s.objects > int64(len(s.head)) {
		return s.sizes.Quantile(1 - 0x1p-53)
	}
	for _, one := range s.head {
		size = max(size, one)
	}
	return size
}
