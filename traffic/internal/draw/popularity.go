package draw

import (
	"math"
	"sort"
)

// Popularity is a law over places 0 to Objects-1, whose shares never rise with the place.
type Popularity interface {
	// Draw returns a place and its share.
	Draw(*Rand) (place int64, share float64)
	Share(place int64) float64
	// Near returns about how many places have a larger share.
	Near(share float64) int64
	// Bands covers all places, in order.
	Bands() []Band
}

// Band is a run of places whose shares are all but equal. Share is their mean.
type Band struct {
	First, Count int64
	Share        float64
}

// Ahead counts the places of a law of so many objects whose share, times weight, is larger than the
// one given, or, with ties, at least as large.
func Ahead(law Popularity, objects int64, weight, share float64, ties bool) int64 {
	behind := func(place int64) bool {
		s := weight * law.Share(place)
		return s < share || s == share && !ties
	}
	n := min(max(law.Near(share/weight), 0), objects)
	if (n == objects || behind(n)) && (n == 0 || !behind(n-1)) {
		return n
	}
	return int64(sort.Search(int(objects), func(i int) bool { return behind(int64(i)) }))
}

const (
	zipfHead  = 1 << 15 // places that have a band each
	zipfSteps = 1 << 10 // a band beyond them is 1/zipfSteps as wide as its first place is deep
)

// Zipf is the Zipf-Mandelbrot law: rank r, from 1, has weight (r+q)^-alpha.
//
// Sampling is exact, in memory that grows with the logarithm of the catalogue. An alias table picks
// a band as if all of its places weighed as much as its first, and rejection makes up the difference.
type Zipf struct {
	alpha, q float64
	top      float64   // the share of place 0
	first    []float64 // by band, the share of its first place
	bands    []Band
	table    Alias
}

// NewZipf needs at least one object, and alpha and q that are finite and not negative.
func NewZipf(objects int64, alpha, q float64) *Zipf {
	z := &Zipf{alpha: alpha, q: q}
	var envelope []float64
	total := 0.0
	for place := int64(0); place < objects; {
		count := int64(1)
		if place >= zipfHead {
			count = min(place/zipfSteps, objects-place)
		}
		// The mean over the band is the value at its middle plus the term of the second derivative.
		width, middle := float64(count), float64(place)+float64(count-1)/2
		mean := z.weight(middle)
		if x := middle + 1 + q; count > 1 && mean > 0 {
			mean *= 1 + alpha*(alpha+1)/(x*x)*(width*width-1)/24
		}
		first := z.weight(float64(place))
		z.bands, z.first = append(z.bands, Band{place, count, mean}), append(z.first, first)
		envelope = append(envelope, first*width)
		total, place = total+mean*width, place+count
	}
	z.top, z.table = 1/total, NewAlias(envelope)
	for i := range z.bands {
		z.bands[i].Share *= z.top
		z.first[i] *= z.top
	}
	return z
}

// weight is relative to place 0, so that a steep law does not underflow as a whole.
func (z *Zipf) weight(place float64) float64 {
	return math.Exp(-z.alpha * math.Log((place+1+z.q)/(1+z.q)))
}

// Draw implements Popularity.
func (z *Zipf) Draw(r *Rand) (int64, float64) {
	for {
		i := z.table.Draw(r)
		if i < zipfHead {
			return int64(i), z.first[i]
		}
		place := z.bands[i].First + r.Below(z.bands[i].Count)
		if share := z.Share(place); r.Float()*z.first[i] <= share {
			return place, share
		}
	}
}

// Share implements Popularity.
func (z *Zipf) Share(place int64) float64 {
	if place < zipfHead {
		return z.first[place]
	}
	return z.weight(float64(place)) * z.top
}

// Near implements Popularity.
func (z *Zipf) Near(share float64) int64 {
	if share >= z.top {
		return 0
	}
	return int64(math.Ceil(min((1+z.q)*(math.Exp(math.Log(z.top/share)/z.alpha)-1), 1<<62)))
}

// Bands implements Popularity.
func (z *Zipf) Bands() []Band { return z.bands }

// Pareto gives one share of the requests evenly to the popular objects, and the rest evenly to
// the others.
type Pareto struct {
	share          float64
	popular, other Band
}

// NewPareto needs some objects of either sort, and a share no smaller than the popular ones' part
// of the catalogue.
func NewPareto(objects, popular int64, share float64) *Pareto {
	each := share / float64(popular)
	return &Pareto{share, Band{0, popular, each}, Band{popular, objects - popular, min(each, (1-share)/float64(objects-popular))}}
}

// Draw implements Popularity.
func (p *Pareto) Draw(r *Rand) (int64, float64) { return p.Among(r, r.Float() < p.share) }

// Among draws from the popular objects or from the others.
func (p *Pareto) Among(r *Rand, popular bool) (int64, float64) {
	band := &p.other
	if popular {
		band = &p.popular
	}
	return band.First + r.Below(band.Count), band.Share
}

// Share implements Popularity.
func (p *Pareto) Share(place int64) float64 {
	if place < p.popular.Count {
		return p.popular.Share
	}
	return p.other.Share
}

// Near implements Popularity.
func (p *Pareto) Near(share float64) int64 {
	switch {
	case share >= p.popular.Share:
		return 0
	case share >= p.other.Share:
		return p.popular.Count
	}
	return p.popular.Count + p.other.Count
}

// Bands implements Popularity.
func (p *Pareto) Bands() []Band { return []Band{p.popular, p.other} }
