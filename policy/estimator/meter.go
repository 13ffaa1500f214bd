package estimator

// Meter measures the estimators at one router. The zero Meter is empty.
//
// It notes what happens, and works the values out later in batches. A simulation takes turns among
// many routers, and a batch lets one router's window stay in the processor's cache for a while.
type Meter struct {
	window  Window
	samples Samples
	// observed counts the Interests, and steps is what window has yet to hear of.
	observed uint64
	steps    []step
	// closed holds values that samples has yet to get.
	closed []closedEntry
}

// step is one call of a Meter. subject is an object for observe, and otherwise a ticket.
type step struct {
	subject uint64
	index   uint32
	kind    stepKind
}

type stepKind uint8

const (
	observe stepKind = iota
	observeAndOpen
	open
	drop
	estimateAndDrop
)

type closedEntry struct {
	chunk  Chunk
	values Values
}

// A batch has stepsPerArrival steps for each Interest that the window has room for, up to maxSteps.
const (
	stepsPerArrival = 64
	maxSteps        = 1 << 18
)

// Sample sums the values of one chunk's PIT entries.
type Sample struct {
	Sum     Values
	Entries uint32
}

// Samples is what a router measured.
type Samples struct{ Chunks ByChunk[Sample] }

// Observe notes an Interest.
func (m *Meter) Observe(chunk Chunk) {
	if len(m.steps) >= min(stepsPerArrival*len(m.window.ring), maxSteps) {
		m.replay()
	}
	m.observed++
	m.steps = append(m.steps, step{chunk.Object, chunk.Index, observe})
}

// Open says that the Interest just observed creates a PIT entry, and returns a ticket
// that identifies the entry to Close and Drop. A ticket is never 0.
func (m *Meter) Open() (ticket uint64) {
	if last := len(m.steps) - 1; last >= 0 && m.steps[last].kind == observe {
		m.steps[last].kind = observeAndOpen
	} else {
		m.steps = append(m.steps, step{kind: open})
	}
	return m.observed
}

// Drop ends a PIT entry, and keeps nothing of it.
func (m *Meter) Drop(ticket uint64) { m.steps = append(m.steps, step{subject: ticket, kind: drop}) }

// Close ends a PIT entry that Data answered, and keeps its values.
func (m *Meter) Close(ticket uint64) {
	m.steps = append(m.steps, step{subject: ticket, kind: estimateAndDrop})
}

// Samples returns what was measured. It shares memory with the meter.
func (m *Meter) Samples() Samples {
	m.replay()
	return m.samples
}

func (m *Meter) replay() {
	w := &m.window
	for _, s := range m.steps {
		switch s.kind {
		case observe:
			w.Observe(Chunk{s.subject, s.index})
		case observeAndOpen:
			w.Observe(Chunk{s.subject, s.index})
			w.Open()
		case open:
			w.Open()
		case drop:
			w.Drop(s.subject)
		case estimateAndDrop:
			m.closed = append(m.closed, closedEntry{w.at(s.subject).chunk, w.Estimate(s.subject)})
			if w.Drop(s.subject); len(m.closed) == batchSize {
				m.addClosed()
			}
		}
	}
	m.steps = m.steps[:0]
	m.addClosed()
}

func (m *Meter) addClosed() {
	m.samples.Chunks.update(len(m.closed), func(i int) Chunk { return m.closed[i].chunk }, func(i int, s *Sample) {
		s.Entries++
		for k, v := range &m.closed[i].values {
			s.Sum[k] += v
		}
	})
	m.closed = m.closed[:0]
}

// Counts is a producer's requests by chunk. The zero Counts is empty.
type Counts struct{ Chunks ByChunk[uint32] }

// Counter counts a producer's requests. The zero Counter is empty.
type Counter struct {
	counts Counts
	// waiting is what counts has yet to get.
	waiting []Chunk
}

// Add counts a request.
func (c *Counter) Add(chunk Chunk) {
	if c.waiting = append(c.waiting, chunk); len(c.waiting) == batchSize {
		c.Counts()
	}
}

// Counts returns what was counted. It shares memory with the counter.
func (c *Counter) Counts() Counts {
	c.counts.Chunks.update(len(c.waiting), func(i int) Chunk { return c.waiting[i] }, func(_ int, n *uint32) { *n++ })
	c.waiting = c.waiting[:0]
	return c.counts
}
