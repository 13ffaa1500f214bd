package draw

import (
	"math"
	"math/bits"
)

// Alias chooses an index by weight in constant time, by Walker's alias method.
type Alias []aliasCell

type aliasCell struct {
	keep  uint64 // the chance, out of 2^64, that the cell stands for itself
	other int32
}

// NewAlias needs weights of which none is negative and one is positive.
func NewAlias(weights []float64) Alias {
	total, heaviest := 0.0, 0
	for i, w := range weights {
		if total += w; w > weights[heaviest] {
			heaviest = i
		}
	}
	table, left := make(Alias, len(weights)), make([]float64, len(weights))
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
func (a Alias) Draw(r *Rand) int {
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
