package estimator

// fenwick is a binary indexed tree of counts by place in a ring.
type fenwick []int32

func (f fenwick) add(place int, n int32) {
	for ; place < len(f); place |= place + 1 {
		f[place] += n
	}
}

// before sums the places below end.
func (f fenwick) before(end int) (sum int32) {
	for ; end > 0; end &= end - 1 {
		sum += f[end-1]
	}
	return sum
}

// around sums the places from first to last, going round the end of the ring if need be.
func (f fenwick) around(first, last int) int32 {
	sum := f.before(last+1) - f.before(first)
	if first > last {
		sum += f.before(len(f))
	}
	return sum
}
