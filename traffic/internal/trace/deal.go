package trace

// Deal parts the first n records into one spool a consumer, so that each reads only its own.
// The result is kept under key until the trace is closed, and consumer is called only if it is new.
// Warm is how many of each spool's records are among the first warmup.
func (t *Trace) Deal(key string, consumers int, n, warmup int64, consumer func(Record) int) (*Hands, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if h := t.dealt[key]; h != nil {
		return h, nil
	}
	h := &Hands{Spools: make([]Spool, consumers), Warm: make([]int64, consumers)}
	for i := range h.Spools {
		h.Spools[i] = Spool{store: &h.store, blockSize: 4 << 10}
	}
	var r Record
	var err error
	from := t.Read()
	for i := int64(0); err == nil && i < n && from.Next(&r); i++ {
		c := consumer(r)
		if i < warmup {
			h.Warm[c]++
		}
		err = h.Spools[c].add(Record{Object: r.Object, Size: r.Size})
	}
	for i := 0; err == nil && i < consumers; i++ {
		err = h.Spools[i].flush()
		h.Spools[i].pending = nil
	}
	if err == nil {
		err = from.Err()
	}
	if err != nil {
		h.store.close()
		return nil, err
	}
	t.dealt[key] = h
	return h, nil
}

// Hands is a trace dealt out, by consumer.
type Hands struct {
	Spools []Spool
	Warm   []int64
	store  store
}
