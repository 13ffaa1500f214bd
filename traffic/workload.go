package traffic

import (
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/traffic/internal/trace"
)

// Workload says which objects are requested, by whom and when. It is a scenario's workload section.
// Each field's doc tag gives its meaning and default, and its enum tag the values of a string. A
// field that is nil or empty takes the default.
type Workload struct {
	Kind       string `yaml:"kind,omitempty" enum:"zipf,pareto,trace" doc:"What is asked for; default zipf, or trace if a file is named"`
	Popularity `yaml:",inline"`

	Classes []Class `yaml:"classes,omitempty" doc:"Kinds of traffic, each with objects and results of its own"`
	Shift   *Shift  `yaml:"shift,omitempty" doc:"Popularity that moves over time"`

	File        string `yaml:"file,omitempty" doc:"The trace, relative to the scenario"`
	TraceFormat `yaml:",inline"`

	Arrivals string    `yaml:"arrivals,omitempty" enum:"poisson,constant,uniform,trace,sequential,closed" doc:"When requests are made; default poisson, or a trace's own times"`
	Rate     *float64  `yaml:"rate,omitempty" doc:"Requests per second, all consumers together; default 1000"`
	UserRate *float64  `yaml:"user_rate,omitempty" doc:"Requests per second of each user, instead of rate"`
	Gap      *Interval `yaml:"gap,omitempty" doc:"Time between two requests of a user, or from an answer to the next request if closed, instead of rate"`
	Start    *Interval `yaml:"start,omitempty" doc:"For uniform arrivals, when a user first asks; default within one gap"`
	Users    *Users    `yaml:"users,omitempty" doc:"Users behind each consumer, which are its weight; default the network's own, or 1"`
	Warmup   Extent    `yaml:"warmup,omitempty" doc:"Requests that are not counted: a number, or a time such as 30s; default 0"`
	Requests *int64    `yaml:"requests,omitempty" doc:"Requests that are counted, after the warm-up; default 10000, or all of a trace"`
	Duration *Duration `yaml:"duration,omitempty" doc:"Time for which requests are counted, after the warm-up, instead of requests"`

	Window  *Window   `yaml:"window,omitempty" doc:"Chunks of one request that are fetched at a time: a number, or aimd or cubic for a congestion window; default 1"`
	Speedup *float64  `yaml:"speedup,omitempty" doc:"Shortens arrival gaps and policy timers by this factor; default 1"`
	Timeout *Duration `yaml:"timeout,omitempty" doc:"Time after which an Interest is sent again"`
	Retries *int      `yaml:"retries,omitempty" doc:"Times that an Interest is sent again before it fails; default 4, or 15 with a congestion window"`
}

// The limits of a workload. docs/workloads.md lists them.
const (
	maxObjects  = 4_000_000_000 // of all classes; a rank has 32 bits
	maxSize     = trace.MaxSize
	maxChunks   = 1_000_000_000 // of one object
	maxBytes    = 4e18          // of the catalogue
	maxClasses  = 64
	maxUsers    = 10_000_000 // of one consumer
	maxTracked  = 2_000_000  // users in all, where each has a state of its own
	maxRequests = 1_000_000_000_000
	maxYears    = 100
	maxSpan     = maxYears * 365 * 24 * 3600 * 1e9 // nanoseconds
)

// checker collects the first error found in a workload, and notes for the user.
type checker struct {
	err   error
	notes []string
}

func (c *checker) fail(key, format string, args ...any) {
	if c.err == nil {
		c.err = badinput.Key(key, format, args...)
	}
}

// number fills in a key's default and checks its range. For a value out of range it records the
// error and returns the default, so that checking can go on.
func number[T int | int64 | float64](c *checker, key string, value **T, byDefault, least, most T) T {
	if *value == nil {
		*value = &byDefault
	}
	if v := **value; v < least || v > most || math.IsNaN(float64(v)) {
		c.fail(key, "%v is out of range; write %v to %v", v, least, most)
		return byDefault
	}
	return **value
}

// choice gives a key its default and checks it, in any letter case.
func (c *checker) choice(key string, value *string, byDefault string, valid ...string) {
	switch lower := strings.ToLower(*value); {
	case lower == "":
		*value = byDefault
	case slices.Contains(valid, lower):
		*value = lower
	default:
		c.fail(key, "%s", badinput.Unknown("value", *value, valid))
		*value = byDefault
	}
}

// unused clears a key that does not apply to this workload, and adds a note. It is not an error,
// because --set and sweeps can change the kind of a workload and leave the old kind's keys behind.
func unused[T comparable](c *checker, key string, value *T, why string) {
	var zero T
	if *value != zero {
		*value = zero
		c.notes = append(c.notes, key+" is not used "+why)
	}
}
