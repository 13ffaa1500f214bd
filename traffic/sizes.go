package traffic

import (
	"math"
)

// Sizes is one size for all objects, or a distribution of sizes. An object's size depends on its
// number and the catalogue's seed.
type Sizes struct {
	Distribution string   `yaml:"distribution,omitempty" enum:"fixed,uniform,normal,lognormal,pareto" doc:"Distribution of the sizes; default fixed"`
	Mean         *Size    `yaml:"mean,omitempty" doc:"The size if fixed; for normal and lognormal, the mean before min and max apply"`
	Deviation    *Size    `yaml:"deviation,omitempty" doc:"Standard deviation, for normal and lognormal"`
	Shape        *float64 `yaml:"shape,omitempty" doc:"Tail index, for pareto; default 1.2"`
	Min          *Size    `yaml:"min,omitempty" doc:"Smallest size; for normal and lognormal the default is one chunk, or 1B"`
	Max          *Size    `yaml:"max,omitempty" doc:"Largest size"`
}

// SetScalar reads the YAML short form, one size for all objects. It serves the scenario reader; a
// Go program sets the fields instead.
func (s *Sizes) SetScalar(text string) error {
	*s = Sizes{Mean: new(Size)}
	return s.Mean.UnmarshalText([]byte(text))
}

// size checks a key that holds a size, and fills in its default. If byDefault is 0, the key is
// required.
func size(check *checker, key string, value **Size, byDefault int64) int64 {
	if *value == nil && byDefault == 0 {
		check.fail(key, "is missing; write a size, such as 1KiB")
		return 1
	}
	if *value == nil {
		*value = new(Size(byDefault))
	}
	if v := **value; v < 1 || v > maxSize {
		check.fail(key, "%v is out of range; write 1B to %v", v, Size(maxSize))
		return 1
	}
	return int64(**value)
}

// resolve checks the keys and returns their distribution. oneChunk is the default minimum of the
// normal and lognormal distributions.
func (s *Sizes) resolve(check *checker, at string, oneChunk int64) (dist sizeDistribution) {
	if s.Distribution == "" && (s.Deviation != nil || s.Shape != nil || s.Min != nil || s.Max != nil) {
		check.fail(at+".distribution", "is missing; write uniform, normal, lognormal or pareto")
	}
	check.choice(at+".distribution", &s.Distribution, "fixed", "fixed", "uniform", "normal", "lognormal", "pareto")
	why := "by the " + s.Distribution + " distribution"
	hasDeviation := s.Distribution == "normal" || s.Distribution == "lognormal"
	if !hasDeviation {
		unused(check, at+".deviation", &s.Deviation, why)
	}
	if s.Distribution != "pareto" {
		unused(check, at+".shape", &s.Shape, why)
	}
	switch {
	case s.Distribution == "fixed":
		unused(check, at+".min", &s.Min, why)
		unused(check, at+".max", &s.Max, why)
		dist.Min = size(check, at, &s.Mean, 0)
		dist.Max = dist.Min
	case hasDeviation:
		mean, deviation := float64(size(check, at+".mean", &s.Mean, 0)), 0.0
		if s.Deviation == nil || *s.Deviation != 0 {
			deviation = float64(size(check, at+".deviation", &s.Deviation, 0))
		}
		// The default bounds are not filled in, so that they follow a chunk that is changed later.
		least, most := s.Min, s.Max
		build := normalSizes
		if s.Distribution == "lognormal" {
			build = lognormalSizes
		}
		high := size(check, at+".max", &most, maxSize)
		dist = build(size(check, at+".min", &least, min(oneChunk, high)), high, mean, deviation)
	default:
		unused(check, at+".mean", &s.Mean, why)
		least, most := size(check, at+".min", &s.Min, 0), size(check, at+".max", &s.Max, 0)
		if dist = uniformSizes(least, most); s.Distribution == "pareto" {
			dist = paretoSizes(least, most, number(check, at+".shape", &s.Shape, 1.2, 0.001, 1000))
		}
	}
	if dist.Min > dist.Max {
		check.fail(at+".min", "%v is more than max, %v; swap them", Size(dist.Min), Size(dist.Max))
	}
	return dist
}

// sizeDistribution gives each object a size in bytes, from Min to Max, that depends on its key and the salt.
type sizeDistribution struct {
	Min, Max int64
	// kind is the distribution's name, and a and b are its parameters.
	kind string
	a, b float64
	// salt comes from the catalogue's seed, and is 0 for seed 1.
	salt uint64
}

// Fixed reports whether all objects have one size.
func (s *sizeDistribution) Fixed() bool { return s.Min == s.Max }

// Of returns the size of an object.
func (s *sizeDistribution) Of(key uint64) int64 {
	if s.Fixed() {
		return s.Min
	}
	return s.Quantile(unitInterval(splitMix(splitMix(key) + s.salt)))
}

// Quantile returns the size that a share u of the objects do not exceed, for u strictly between 0 and 1.
func (s *sizeDistribution) Quantile(u float64) int64 {
	if s.Fixed() {
		return s.Min
	}
	return int64(math.Round(min(max(s.quantile(u), float64(s.Min)), float64(s.Max))))
}

func (s *sizeDistribution) quantile(u float64) float64 {
	switch s.kind {
	case "normal":
		return s.a + s.b*standardNormal(u)
	case "lognormal":
		return math.Exp(s.a + s.b*standardNormal(u))
	case "pareto":
		return float64(s.Min) * math.Exp(-math.Log(1-u*s.a)/s.b)
	}
	return float64(s.Min) + math.Floor(u*float64(s.Max-s.Min+1))
}

// uniformSizes makes all sizes from least to most equally likely.
func uniformSizes(least, most int64) sizeDistribution {
	return sizeDistribution{Min: least, Max: most, kind: "uniform"}
}

func standardNormal(u float64) float64 { return math.Sqrt2 * math.Erfinv(2*u-1) }

// normalSizes moves a size beyond least or most to that bound.
func normalSizes(least, most int64, mean, deviation float64) sizeDistribution {
	return sizeDistribution{Min: least, Max: most, kind: "normal", a: mean, b: deviation}
}

// lognormalSizes takes the mean and deviation of the sizes, not of their logarithms. It moves a
// size beyond least or most to that bound.
func lognormalSizes(least, most int64, mean, deviation float64) sizeDistribution {
	variance := math.Log1p(deviation * deviation / (mean * mean))
	mu, sigma := math.Log(mean)-variance/2, math.Sqrt(variance)
	return sizeDistribution{Min: least, Max: most, kind: "lognormal", a: mu, b: sigma}
}

// paretoSizes is the bounded Pareto distribution.
func paretoSizes(least, most int64, shape float64) sizeDistribution {
	within := 1 - math.Pow(float64(least)/float64(most), shape)
	return sizeDistribution{Min: least, Max: most, kind: "pareto", a: within, b: shape}
}
