package estimator

// Meter measures the estimators at one router. The zero Meter is empty.
type Meter struct {
	Window
	samples Samples
}

// Sample sums the values of one chunk's pending entries.
type Sample struct {
	Sum     Values
	Entries uint32
}

// Samples is what a router measured.
type Samples struct{ Chunks ByChunk[Sample] }

// Close ends a pending entry that Data answered, and keeps its values if it is counted.
func (m *Meter) Close(ticket uint64, chunk Chunk, counted bool) {
	if counted {
		s := m.samples.Chunks.at(chunk)
		s.Entries++
		for i, v := range m.Estimate(ticket) {
			s.Sum[i] += v
		}
	}
	m.Drop(ticket)
}

// Samples returns what was measured. It shares memory with the meter.
func (m *Meter) Samples() Samples { return m.samples }

// Counts is a producer's requests by chunk. The zero Counts is empty.
type Counts struct{ Chunks ByChunk[uint32] }

// Add counts a request.
func (c *Counts) Add(chunk Chunk) { *c.Chunks.at(chunk)++ }
