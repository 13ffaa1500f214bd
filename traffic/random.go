package traffic

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// rng is one stream of random numbers. Distributions are read-only once made, so Streams share them
// and each brings its own rng.
type rng struct{ rand.PCG }

// newRNG returns the stream that a seed has for one purpose and one member, such as a consumer.
func newRNG(seed, purpose, member uint64) rng {
	var r rng
	state := splitMix(splitMix(splitMix(seed)+purpose) + member)
	r.Seed(state, splitMix(state))
	return r
}

// splitMix is the SplitMix64 step.
func splitMix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// unitInterval maps 64 bits to a number strictly between 0 and 1.
func unitInterval(x uint64) float64 { return (float64(x>>12) + 0.5) / (1 << 52) }

// Float is uniform, strictly between 0 and 1.
func (r *rng) Float() float64 { return unitInterval(r.Uint64()) }

// Below is uniform from 0 to n-1, to within n/2^64.
func (r *rng) Below(n int64) int64 {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int64(high)
}

// Exp is exponential with mean 1.
func (r *rng) Exp() float64 { return rand.New(&r.PCG).ExpFloat64() }

// Each purpose has its own random numbers, so that changing the rate, for example, changes neither
// the objects requested nor their consumers.
const (
	forUsers = iota
	forTimes
	forConsumers
	forObjects
	forClients
)

func between(r *rng, least, most float64) float64 { return least + r.Float()*(most-least) }

// aliasTable chooses an index by weight in constant time, by Walker's alias method.
type aliasTable []aliasCell

type aliasCell struct {
	keep  uint64 // the chance, out of 2^64, that the cell stands for itself
	other int32
}

// newAliasTable needs weights of which none is negative and one is positive.
func newAliasTable(weights []float64) aliasTable {
	total, heaviest := 0.0, 0
	for i, w := range weights {
		if total += w; w > weights[heaviest] {
			heaviest = i
		}
	}
	table, left := make(aliasTable, len(weights)), make([]float64, len(weights))
	var light, heavy []int32
	for i, w := range weights {
		table[i] = aliasCell{math.MaxUint64, int32(i)}
		if left[i] = w / total * float64(len(weights)); left[i] < 1 {
			light = append(light, int32(i))
		} else {
			heavy = append(heavy, int32(i))
		}
	}
	for len(light) > 0 {
		i, donor := light[len(light)-1], int32(heaviest) // the heaviest takes what rounding leaves
		light = light[:len(light)-1]
		if len(heavy) > 0 {
			donor = heavy[len(heavy)-1]
			if left[donor] -= 1 - left[i]; left[donor] < 1 {
				heavy, light = heavy[:len(heavy)-1], append(light, donor)
			}
		}
		table[i] = aliasCell{uint64(max(0, left[i])*(1<<53)) << 11, donor}
	}
	return table
}

// Draw returns an index.
func (a aliasTable) Draw(r *rng) int {
	if len(a) == 1 {
		return 0
	}
	i, rest := bits.Mul64(r.Uint64(), uint64(len(a)))
	cell := a[i]
	if rest >= cell.keep {
		i = uint64(cell.other)
	}
	return int(i)
}
