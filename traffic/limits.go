package traffic

import (
	"github.com/cachenet/cachenet/traffic/internal/trace"
)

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
