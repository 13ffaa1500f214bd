// Package draw holds the random laws of a workload: popularity, sizes and weighted choice.
// Laws are read-only once made, so streams share them and bring their own Rand.
package draw

import (
	"math/bits"
	"math/rand/v2"
)

// Rand is one stream of random numbers.
type Rand struct{ rand.PCG }

// NewRand returns the stream that a seed has for one purpose and one member, such as a consumer.
func NewRand(seed, purpose, member uint64) Rand {
	var r Rand
	state := mix(mix(mix(seed)+purpose) + member)
	r.Seed(state, mix(state))
	return r
}

// mix is the SplitMix64 step.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// open maps 64 bits to a number strictly between 0 and 1.
func open(x uint64) float64 { return (float64(x>>12) + 0.5) / (1 << 52) }

// Float is uniform, strictly between 0 and 1.
func (r *Rand) Float() float64 { return open(r.Uint64()) }

// Below is uniform from 0 to n-1, to within n/2^64.
func (r *Rand) Below(n int64) int64 {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int64(high)
}

// Exp is exponential with mean 1.
func (r *Rand) Exp() float64 { return rand.New(&r.PCG).ExpFloat64() }
