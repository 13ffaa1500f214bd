// Package report holds the results of a scenario, reads and writes them, and draws them.
package report

// Results is results.json: the runs of one scenario. A ratio or a mean of nothing is nil, and
// null in JSON. Times are in the workload's seconds; latency is in the links' milliseconds.
type Results struct {
	// Version is the format's version.
	Version     int    `json:"version"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Cachenet names the build that made the runs, and Command repeats them.
	Cachenet string `json:"cachenet"`
	Command  string `json:"command,omitempty"`
	// Scenario is the scenario as YAML, with every default filled in.
	Scenario string `json:"scenario"`
	// Fingerprint is the same for the results of the same scenario and input files.
	Fingerprint string `json:"fingerprint"`
	// Planned names every run of the scenario, in order. Runs may hold fewer.
	Planned []string `json:"planned"`
	// Swept lists the keys of the sweep, in order.
	Swept []string `json:"swept,omitempty"`
	// Notes are what a reader must know to read the figures: input that was skipped, sizes that were modelled.
	Notes []string `json:"notes,omitempty"`
	// Networks are the distinct networks that the runs used.
	Networks []Network `json:"networks"`
	// Runs are listed by sweep point, then policy, then seed.
	Runs []Run `json:"runs"`
	// Study is set when the runs reproduce a paper.
	Study *Study `json:"study,omitempty"`
}

// Run is one policy under one seed at one point of the sweep.
type Run struct {
	// Index is the run's place in Results.Planned.
	Index    int    `json:"index"`
	Policy   string `json:"policy"`
	Eviction string `json:"eviction"`
	// Label tells the scenario's policies apart.
	Label string `json:"label"`
	Seed  uint64 `json:"seed"`
	// Params holds the value of each swept key.
	Params  map[string]Value `json:"params"`
	Backend string           `json:"backend"`
	// Network is the run's place in Results.Networks.
	Network int `json:"network"`
	// WarmupS is when the first counted request was due, and DurationS when the last one ended.
	WarmupS   float64 `json:"warmup_s"`
	DurationS float64 `json:"duration_s"`

	Summary Summary `json:"summary"`
	// Nodes and Links are in the order of the network's.
	Nodes []Node `json:"nodes"`
	Links []Link `json:"links"`
	// Timeline covers the warm-up too. Everything else leaves it out.
	Timeline []Interval `json:"timeline"`
	Events   []Event    `json:"events,omitempty"`
	// Latency is the distribution of the requests' latency.
	Latency    []Quantile   `json:"latency,omitempty"`
	Ranks      []RankGroup  `json:"ranks,omitempty"`
	Chunks     []ChunkGroup `json:"chunks,omitempty"`
	Classes    []Class      `json:"classes,omitempty"`
	Estimators []Estimator  `json:"estimators,omitempty"`
	Yardsticks []Yardstick  `json:"yardsticks,omitempty"`
	Fidelity   Fidelity     `json:"fidelity"`
}

// Summary is what the consumers saw, and what it cost the network. A request is for an object
// and an interest for a chunk: Interests = CacheHits + Aggregated + ProducerHits + Failed.
type Summary struct {
	Outcomes
	// FirstHopHitRatio is the share of interests that the consumer's own router answered.
	FirstHopHitRatio *float64 `json:"first_hop_hit_ratio"`
	// RouterHitRatio is the mean, over the caches that were asked, of each one's hit ratio.
	RouterHitRatio *float64 `json:"router_hit_ratio"`
	Churn
	// LinkBytes sums the Data bytes over all links, and InterDomainBytes over those between domains.
	LinkBytes        int64 `json:"link_bytes"`
	InterDomainBytes int64 `json:"inter_domain_bytes"`
}

// Outcomes is what became of some requests: all of a run's, one consumer's or one class's.
type Outcomes struct {
	Requests     int64 `json:"requests"`
	Interests    int64 `json:"interests"`
	CacheHits    int64 `json:"cache_hits"`
	Aggregated   int64 `json:"aggregated"`
	ProducerHits int64 `json:"producer_hits"`
	Failed       int64 `json:"failed"`
	// FailedRequests were given up after one of their interests failed.
	FailedRequests  int64    `json:"failed_requests"`
	Retransmissions int64    `json:"retransmissions"`
	Bytes           int64    `json:"bytes"`
	HitRatio        *float64 `json:"hit_ratio"`
	ByteHitRatio    *float64 `json:"byte_hit_ratio"`
	// MeanHops is over the interests that were answered.
	MeanHops *float64 `json:"mean_hops"`
	// LatencyMS runs from when a request was due to its last chunk, over those that completed.
	LatencyMS Latency `json:"latency_ms"`
}

// Latency sums up a distribution, in milliseconds.
type Latency struct {
	Mean *float64 `json:"mean"`
	P50  *float64 `json:"p50"`
	P95  *float64 `json:"p95"`
	P99  *float64 `json:"p99"`
}

// Churn is what entered and left the caches.
type Churn struct {
	Insertions int64 `json:"insertions"`
	Evictions  int64 `json:"evictions"`
	// EvictedUnused are the evictions of chunks that were never served.
	EvictedUnused      int64 `json:"evicted_unused"`
	EvictedUnusedBytes int64 `json:"evicted_unused_bytes"`
}
