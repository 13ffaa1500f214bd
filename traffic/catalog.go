// Package traffic says who asks for what, and when: catalogues, popularity, arrivals and traces.
//
// Open turns a scenario's catalog and workload into a Source. Its requests depend on the seed and
// on those two sections alone, so every policy and backend sees the same ones.
package traffic

import "github.com/cachenet/cachenet/internal/units"

// Catalog is a scenario's catalog section.
type Catalog struct {
	Objects *int64      `yaml:"objects,omitempty" doc:"Number of objects; default 10000. A trace brings its own"`
	Size    *Sizes      `yaml:"size,omitempty" doc:"Size of an object, or a distribution; default 1KiB. A trace's own sizes come first"`
	Chunk   *units.Size `yaml:"chunk,omitempty" doc:"Split objects into chunks of this size; by default an object is one chunk"`
	Chunks  *int64      `yaml:"chunks,omitempty" doc:"Split every object into this many chunks, instead of by chunk"`
}

// Sizes is one size for all objects, or a distribution of sizes. An object's size depends on its
// number alone, not on the seed.
type Sizes struct {
	Distribution string      `yaml:"distribution,omitempty" enum:"fixed,uniform,normal,lognormal,pareto" doc:"Law of the sizes; default fixed"`
	Mean         *units.Size `yaml:"mean,omitempty" doc:"The size if fixed; for normal and lognormal, the mean before min and max apply"`
	Deviation    *units.Size `yaml:"deviation,omitempty" doc:"Standard deviation, for normal and lognormal"`
	Shape        *float64    `yaml:"shape,omitempty" doc:"Tail index, for pareto; default 1.2"`
	Min          *units.Size `yaml:"min,omitempty" doc:"Smallest size; for normal and lognormal the default is one chunk, or 1B"`
	Max          *units.Size `yaml:"max,omitempty" doc:"Largest size"`
}

// SetScalar reads the short form, one size for all objects.
func (s *Sizes) SetScalar(text string) error {
	*s = Sizes{Mean: new(units.Size)}
	return s.Mean.UnmarshalText([]byte(text))
}
