package report

// Network is the graph that runs used.
type Network struct {
	Name  string        `json:"name"`
	Nodes []NetworkNode `json:"nodes"`
	Links []NetworkLink `json:"links"`
}

// NetworkNode is a node of a Network.
type NetworkNode struct {
	Name string `json:"name"`
	// Role is router, producer or consumer.
	Role      string   `json:"role"`
	Domain    int      `json:"domain,omitempty"`
	Latitude  *float64 `json:"latitude,omitempty"`
	Longitude *float64 `json:"longitude,omitempty"`
}

// NetworkLink is a link of a Network, between the nodes at places A and B.
type NetworkLink struct {
	A       int     `json:"a"`
	B       int     `json:"b"`
	DelayMS float64 `json:"delay_ms"`
	// RateBPS is 0 for unlimited.
	RateBPS float64 `json:"rate_bps,omitempty"`
	Loss    float64 `json:"loss,omitempty"`
}

// Node is what one node counted. At routers and producers the counts are of packets seen, so a
// retransmission counts again.
type Node struct {
	Name string `json:"name"`
	Role string `json:"role"`
	// Interests reached the node, or left it if it is a consumer.
	Interests int64 `json:"interests"`
	// CacheHits were answered from the router's cache; at a consumer, from any cache.
	CacheHits  int64    `json:"cache_hits"`
	Aggregated int64    `json:"aggregated"`
	HitRatio   *float64 `json:"hit_ratio"`
	// Expired counts pending entries that ended without Data, and Pending those left at the end.
	Expired int64 `json:"expired,omitempty"`
	Pending int64 `json:"pending,omitempty"`
	// Cache is set for a router that has one.
	Cache *Cache `json:"cache,omitempty"`
	// Consumer is set for a consumer.
	Consumer *Outcomes `json:"consumer,omitempty"`
	// Counters and Series are the policy's own.
	Counters map[string]int64   `json:"counters,omitempty"`
	Series   map[string][]Point `json:"series,omitempty"`
	// Process is set in emulation.
	Process *Process `json:"process,omitempty"`
}

// Process is what a node's process did in an emulated run, the warm-up included.
type Process struct {
	CPUSeconds float64 `json:"cpu_seconds"`
	// Frames were sent, and Allocations made on the heap.
	Frames      int64 `json:"frames"`
	Allocations int64 `json:"allocations"`
}

// Cache is the state of a router's cache.
type Cache struct {
	Policy   string `json:"policy"`
	Eviction string `json:"eviction"`
	// Unit, which is chunks or bytes, is what Size, Used and Peak count.
	Unit string `json:"unit"`
	Size int64  `json:"size"`
	Used int64  `json:"used"`
	Peak int64  `json:"peak"`
	Churn
}

// Point is a value at a time.
type Point struct {
	TimeS float64 `json:"time_s"`
	Value float64 `json:"value"`
}

// Link is what crossed one link, both ways together.
type Link struct {
	A         string `json:"a"`
	B         string `json:"b"`
	Interests int64  `json:"interests"`
	Data      int64  `json:"data"`
	// Bytes sums the stated sizes of the Data.
	Bytes int64 `json:"bytes"`
	// Lost packets fell to the link's loss or found it down; Overflowed ones found its queue full.
	Lost       int64 `json:"lost,omitempty"`
	Overflowed int64 `json:"overflowed,omitempty"`
}

// Interval is a stretch of a run, from TimeS for WidthS. Interests belong to the interval in
// which they were first sent, and requests to the one in which they were due.
type Interval struct {
	TimeS        float64  `json:"time_s"`
	WidthS       float64  `json:"width_s"`
	Requests     int64    `json:"requests"`
	Interests    int64    `json:"interests"`
	CacheHits    int64    `json:"cache_hits"`
	ProducerHits int64    `json:"producer_hits"`
	Failed       int64    `json:"failed,omitempty"`
	HitRatio     *float64 `json:"hit_ratio"`
	MeanHops     *float64 `json:"mean_hops"`
	LatencyMS    *float64 `json:"latency_ms"`
}

// Event is a scheduled change to the network.
type Event struct {
	TimeS float64 `json:"time_s"`
	Text  string  `json:"text"`
}

// Quantile says that a share Q of the requests took at most MS.
type Quantile struct {
	Q  float64 `json:"q"`
	MS float64 `json:"ms"`
}

// RankGroup is the interests for the objects of popularity rank From to To.
type RankGroup struct {
	From      int64    `json:"from"`
	To        int64    `json:"to"`
	Interests int64    `json:"interests"`
	HitRatio  *float64 `json:"hit_ratio"`
}

// ChunkGroup is the interests for the chunks of index From to To.
type ChunkGroup struct {
	From      int64    `json:"from"`
	To        int64    `json:"to"`
	Interests int64    `json:"interests"`
	HitRatio  *float64 `json:"hit_ratio"`
	MeanHops  *float64 `json:"mean_hops"`
}

// Class is the requests of one traffic class.
type Class struct {
	Name string `json:"name"`
	Outcomes
}

// Estimator is how well a popularity estimator ranked the chunks.
type Estimator struct {
	Name string `json:"name"`
	// RankDistance is the mean distance between a chunk's rank by the estimator and by requests
	// at the producers, over Chunks chunks.
	RankDistance float64 `json:"rank_distance"`
	Chunks       int64   `json:"chunks"`
}

// Yardstick is a hit ratio from theory, to hold the results against.
type Yardstick struct {
	// Name is che, best_fixed or belady. Text says what the figure is of.
	Name     string  `json:"name"`
	Text     string  `json:"text"`
	HitRatio float64 `json:"hit_ratio"`
}

// Fidelity says whether an emulated run measured the network and not the machine. A run in sim
// is OK, and has neither twin nor measurements.
type Fidelity struct {
	OK      bool     `json:"ok"`
	Reasons []string `json:"reasons"`
	// Twin is the summary of the same run in sim.
	Twin     *Summary      `json:"twin,omitempty"`
	Measured *Measurements `json:"measured,omitempty"`
	// SustainableRate is, for a run that is not OK, a workload.rate that the machine should hold.
	SustainableRate float64 `json:"sustainable_rate,omitempty"`
}

// Measurements is how the machine coped with an emulated run.
type Measurements struct {
	// RequestLateMS and LinkLateMS are how long after their time requests were sent and packets delivered.
	RequestLateMS Lateness `json:"request_late_ms"`
	LinkLateMS    Lateness `json:"link_late_ms"`
	// OfferedRate and AchievedRate are in requests a second of the wall clock.
	OfferedRate  float64 `json:"offered_rate"`
	AchievedRate float64 `json:"achieved_rate"`
	Frames       int64   `json:"frames"`
	// KernelDrops are frames that a node sent and its neighbour never got.
	KernelDrops int64 `json:"kernel_drops"`
	// CPUSeconds is what all nodes used, and CPUShare that as a share of all cores for the run's length.
	CPUSeconds float64 `json:"cpu_seconds"`
	CPUShare   float64 `json:"cpu_share"`
	// CutShort says that the run fell so far behind that it was stopped.
	CutShort bool `json:"cut_short,omitempty"`
}

// Lateness sums up how late timers were, in milliseconds.
type Lateness struct {
	P50 float64 `json:"p50"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}
