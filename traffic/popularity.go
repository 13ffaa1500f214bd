package traffic

import (
	"cmp"
	"math"
	"sort"
)

// Popularity holds the parameters of a popularity distribution: Alpha and Q for the kind zipf, and
// the others for the kind pareto.
type Popularity struct {
	Alpha   *float64  `yaml:"alpha,omitempty" doc:"For zipf, the exponent, 0 or more; default 0.8"`
	Q       *float64  `yaml:"q,omitempty" doc:"For zipf, Mandelbrot's plateau: rank r has weight (r+q)^-alpha; default 0"`
	Share   *Fraction `yaml:"share,omitempty" doc:"For pareto, the share that goes to the popular objects; default 80%"`
	Popular *Portion  `yaml:"popular,omitempty" doc:"For pareto, the popular objects: a number or a percentage; default 20%"`
	Split   string    `yaml:"split,omitempty" enum:"request,consumer" doc:"For pareto, whether share divides the requests or the consumers' users; default request"`
}

func (l *Popularity) dropZipf(check *checker, at, why string) {
	unused(check, at+".alpha", &l.Alpha, why)
	unused(check, at+".q", &l.Q, why)
}

func (l *Popularity) dropPareto(check *checker, at, why string) {
	unused(check, at+".share", &l.Share, why)
	unused(check, at+".popular", &l.Popular, why)
	unused(check, at+".split", &l.Split, why)
}

// resolvePopularity checks the parameters and builds the class's distribution. at is the key of the
// section that holds them.
func (c *class) resolvePopularity(check *checker, at, kind string, l *Popularity, users *userRanges) {
	if kind == "zipf" {
		l.dropPareto(check, at, "by zipf")
		c.popularity = newZipf(c.objects, number(check, at+".alpha", &l.Alpha, 0.8, 0, 1000), number(check, at+".q", &l.Q, 0, 0, 1e12))
		return
	}
	l.dropZipf(check, at, "by pareto")
	check.choice(at+".split", &l.Split, "request", "request", "consumer")
	l.Share, l.Popular = cmp.Or(l.Share, new(Fraction(0.8))), cmp.Or(l.Popular, &Portion{Share: 0.2})
	share, popular := float64(*l.Share), l.Popular.of(c.objects)
	if popular < 1 || popular >= c.objects {
		check.fail(at+".popular", "%d of %d objects leaves one sort empty; make some popular, but not all", popular, c.objects)
		return
	}
	if l.Split == "consumer" && users.fixed() {
		c.userShare, share = share, float64(popularUsers(users.peak, share))/float64(users.peak)
		if math.Abs(share-c.userShare) > 0.05 {
			check.fail(at+".split", "%d users cannot be split at %v; raise workload.users, or split by request", users.peak, *l.Share)
		}
	} else {
		c.userShare = share
	}
	if part := float64(popular) / float64(c.objects); !(share >= part*(1-1e-9) && share <= 1) {
		check.fail(at+".share", "%v is out of range; write from the popular objects' part of the catalogue, %.4g%%, to 100%%", *l.Share, 100*part)
		return
	}
	popularity := newPareto(c.objects, popular, share)
	if c.popularity = popularity; l.Split == "consumer" {
		c.byUser = popularity
	}
}

// rankDistribution is a popularity distribution over places, which are ranks counted from 0. A
// place's share is its probability, and is never larger than that of the place before.
type rankDistribution interface {
	// Draw returns a place and its share.
	Draw(*rng) (place int64, share float64)
	Share(place int64) float64
	// Near returns about how many places have a larger share.
	Near(share float64) int64
	// Bands covers all places, in order.
	Bands() []band
}

// band is a range of places whose shares are nearly equal. Share is their mean.
type band struct {
	First, Count int64
	Share        float64
}

// countAhead counts the places of dist whose share, multiplied by weight, is larger than share. If
// ties is set, it also counts those where the two are equal.
func countAhead(dist rankDistribution, objects int64, weight, share float64, ties bool) int64 {
	behind := func(place int64) bool {
		s := weight * dist.Share(place)
		return s < share || s == share && !ties
	}
	n := min(max(dist.Near(share/weight), 0), objects)
	if (n == objects || behind(n)) && (n == 0 || !behind(n-1)) {
		return n
	}
	return int64(sort.Search(int(objects), func(i int) bool { return behind(int64(i)) }))
}

const (
	zipfHead  = 1 << 15 // places that have a band each
	zipfSteps = 1 << 10 // beyond them, a band that starts at place p has p/zipfSteps places
)

// zipfDistribution is the Zipf-Mandelbrot distribution: rank r, from 1, has weight (r+q)^-alpha.
//
// Sampling is exact, and memory grows with the logarithm of the number of objects. An alias table
// picks a band as if all of its places weighed as much as its first, and rejection sampling
// corrects for the difference.
type zipfDistribution struct {
	alpha, q float64
	top      float64   // the share of place 0
	first    []float64 // by band, the share of its first place
	bands    []band
	table    aliasTable
}

// newZipf needs at least one object, and alpha and q that are finite and not negative.
func newZipf(objects int64, alpha, q float64) *zipfDistribution {
	z := &zipfDistribution{alpha: alpha, q: q}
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
		z.bands, z.first = append(z.bands, band{place, count, mean}), append(z.first, first)
		envelope = append(envelope, first*width)
		total, place = total+mean*width, place+count
	}
	z.top, z.table = 1/total, newAliasTable(envelope)
	for i := range z.bands {
		z.bands[i].Share *= z.top
		z.first[i] *= z.top
	}
	return z
}

// weight is relative to place 0, so that the weights do not all underflow when alpha is large.
func (z *zipfDistribution) weight(place float64) float64 {
	return math.Exp(-z.alpha * math.Log((place+1+z.q)/(1+z.q)))
}

// Draw implements rankDistribution.
func (z *zipfDistribution) Draw(r *rng) (int64, float64) {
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

// Share implements rankDistribution.
func (z *zipfDistribution) Share(place int64) float64 {
	if place < zipfHead {
		return z.first[place]
	}
	return z.weight(float64(place)) * z.top
}

// Near implements rankDistribution.
func (z *zipfDistribution) Near(share float64) int64 {
	if share >= z.top {
		return 0
	}
	return int64(math.Ceil(min((1+z.q)*(math.Exp(math.Log(z.top/share)/z.alpha)-1), 1<<62)))
}

// Bands implements rankDistribution.
func (z *zipfDistribution) Bands() []band { return z.bands }

// paretoDistribution gives one share of the requests evenly to the popular objects, and the rest evenly to
// the others.
type paretoDistribution struct {
	share          float64
	popular, other band
}

// newPareto needs at least one popular object and one other. share must be at least
// popular/objects.
func newPareto(objects, popular int64, share float64) *paretoDistribution {
	each := share / float64(popular)
	return &paretoDistribution{share, band{0, popular, each}, band{popular, objects - popular, min(each, (1-share)/float64(objects-popular))}}
}

// Draw implements rankDistribution.
func (p *paretoDistribution) Draw(r *rng) (int64, float64) { return p.Among(r, r.Float() < p.share) }

// Among draws from the popular objects or from the others.
func (p *paretoDistribution) Among(r *rng, popular bool) (int64, float64) {
	band := &p.other
	if popular {
		band = &p.popular
	}
	return band.First + r.Below(band.Count), band.Share
}

// Share implements rankDistribution.
func (p *paretoDistribution) Share(place int64) float64 {
	if place < p.popular.Count {
		return p.popular.Share
	}
	return p.other.Share
}

// Near implements rankDistribution.
func (p *paretoDistribution) Near(share float64) int64 {
	switch {
	case share >= p.popular.Share:
		return 0
	case share >= p.other.Share:
		return p.popular.Count
	}
	return p.popular.Count + p.other.Count
}

// Bands implements rankDistribution.
func (p *paretoDistribution) Bands() []band { return []band{p.popular, p.other} }
