package draw

import (
	"math"
	"sort"
)

// FitZipf returns the exponent under which counts, given in falling order, are most likely. It
// leaves out the objects with few requests where enough others remain, since their order is mostly
// chance and their like that drew none are missing. It fails if fewer than two objects recur.
func FitZipf(counts []int64) (alpha float64, ok bool) {
	const plenty, enough, most = 10, 10, 200_000
	n := 0
	for least := int64(plenty); least >= 2 && n < enough; least-- {
		n = min(most, sort.Search(len(counts), func(i int) bool { return counts[i] < least }))
	}
	if n < 2 {
		return 0, false
	}
	// At the most likely exponent, the mean logarithm of the rank is the one observed.
	logs := make([]float64, n)
	var observed, requests float64
	for i := range logs {
		logs[i] = math.Log(float64(i + 1))
		observed, requests = observed+float64(counts[i])*logs[i], requests+float64(counts[i])
	}
	low, high := 0.0, 64.0
	for range 24 {
		var expected, total float64
		alpha = (low + high) / 2
		for _, l := range logs {
			weight := math.Exp(-alpha * l)
			expected, total = expected+weight*l, total+weight
		}
		if expected/total > observed/requests {
			low = alpha
		} else {
			high = alpha
		}
	}
	return math.Round(alpha*1000) / 1000, true
}
