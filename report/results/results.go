// Package results defines what cachenet measures, as stored in results.json. It reads, checks and
// merges results, and estimates means and paired differences over seeds. Package report draws them.
//
// The fields are described in docs/results.md. Later releases may add fields, so name the fields
// in a struct literal.
package results

import (
	"encoding/json"
	"strings"
)

// Results is the content of results.json: the runs of one scenario. A ratio or a mean over no samples is
// nil, and null in JSON. Times are in seconds of workload time, and latencies in milliseconds.
type Results struct {
	// Version is the format's version.
	Version     int    `json:"version"`
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	// Cachenet is the version that made the runs (see also Run.Build), and Command repeats them.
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
	// RankBy is the scenario's measure.rank_by: the column of summary.csv that ranks the policies. It is empty
	// for the default, hit_ratio.
	RankBy string `json:"rank_by,omitempty"`
	// Notes are caveats about the figures, such as input that was skipped or sizes that were modelled.
	Notes []string `json:"notes,omitempty"`
	// Networks are the distinct networks that the runs used.
	Networks []Network `json:"networks"`
	// Runs are ordered by setting of the sweep, then policy, then seed.
	Runs []Run `json:"runs"`
	// Study is set when the runs reproduce a paper.
	Study *Study `json:"study,omitempty"`
}

// Run is the result of one policy with one seed at one setting of the sweep.
type Run struct {
	// Index is the run's index in Results.Planned.
	Index    int    `json:"index"`
	Policy   string `json:"policy"`
	Eviction string `json:"eviction"`
	// Label is the policy's name in the report. It is unique within the scenario.
	Label string `json:"label"`
	// Variant lists the policy's settings that differ from its defaults and that Label does not
	// show, such as "weight=top". Tables and charts show them beside the label.
	Variant []string `json:"variant,omitempty"`
	// Forwarding is the forwarding strategy. It is left out for the default, shortest.
	Forwarding string `json:"forwarding,omitempty"`
	// ClosedLoop says that users asked again when answered. How many requests each consumer made
	// then depends on the policy.
	ClosedLoop bool   `json:"closed_loop,omitempty"`
	Seed       uint64 `json:"seed"`
	// Params holds the value of each swept key.
	Params  map[string]Value `json:"params"`
	Backend string           `json:"backend"`
	// Build identifies the program that made the run: "commit HASH" or "release TAG" for unchanged
	// cachenet, and "program HASH" for any other. It is empty in results of the first release.
	Build string `json:"build,omitempty"`
	// Network is an index into Results.Networks.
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

	// Spooled is nil unless the caller has asked a [Spool] to hold Nodes, Links and Timeline.
	Spooled *Spooled `json:"-"`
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
	// ProducerInterests is the Interests that reached producers, retransmissions included.
	ProducerInterests int64 `json:"producer_interests"`
	// GoodputBPS is the bits of content that reached consumers per second of the links' time, from
	// when the first counted request was due until the last one ended.
	GoodputBPS *float64 `json:"goodput_bps"`
	// Fairness is Jain's index of the consumers' Node.GoodputBPS: 1 if all are equal, and 1/n if one
	// of n gets everything.
	Fairness *float64 `json:"fairness"`
	// StaleHits is the cache hits that were served after their object had changed.
	StaleHits int64 `json:"stale_hits"`
	// RetransmissionHits is the cache hits on interests that were sent more than once. Many of them
	// found the copy that their own lost Data had left.
	RetransmissionHits int64 `json:"retransmission_hits"`
	// ControlBytes sums, over all links, the policies' messages, pushed copies and tags.
	ControlBytes int64 `json:"control_bytes"`
	// Prefetched is the chunks that routers fetched unasked. No Interest came for PrefetchedUnused of them.
	Prefetched       int64 `json:"prefetched"`
	PrefetchedUnused int64 `json:"prefetched_unused"`
}

// Outcomes counts how a group of requests was answered: those of a run, a consumer or a class.
type Outcomes struct {
	Requests     int64 `json:"requests"`
	Interests    int64 `json:"interests"`
	CacheHits    int64 `json:"cache_hits"`
	Aggregated   int64 `json:"aggregated"`
	ProducerHits int64 `json:"producer_hits"`
	Failed       int64 `json:"failed"`
	// FailedRequests counts the requests that were abandoned because one of their interests failed.
	FailedRequests int64 `json:"failed_requests"`
	// CutOffRequests were still fetching when workload.duration ended a closed loop. Like failed
	// ones, they have no latency.
	CutOffRequests  int64    `json:"cut_off_requests,omitempty"`
	Retransmissions int64    `json:"retransmissions"`
	Bytes           int64    `json:"bytes"`
	HitRatio        *float64 `json:"hit_ratio"`
	ByteHitRatio    *float64 `json:"byte_hit_ratio"`
	// MeanHops is the mean over the interests that were answered.
	MeanHops *float64 `json:"mean_hops"`
	// LatencyMS is the time from when a request was due until its last chunk arrived. Failed requests are
	// left out.
	LatencyMS Latency `json:"latency_ms"`
}

// Latency is the mean and three percentiles of a distribution, in milliseconds.
type Latency struct {
	Mean *float64 `json:"mean"`
	P50  *float64 `json:"p50"`
	P95  *float64 `json:"p95"`
	P99  *float64 `json:"p99"`
}

// Churn counts the chunks that entered and left the caches.
type Churn struct {
	Insertions int64 `json:"insertions"`
	Evictions  int64 `json:"evictions"`
	// EvictedUnused are the evictions of chunks that were never served.
	EvictedUnused      int64 `json:"evicted_unused"`
	EvictedUnusedBytes int64 `json:"evicted_unused_bytes"`
}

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

// NetworkLink is a link of a Network. A and B are indexes into its Nodes.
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
	// Expired counts the PIT entries that timed out without Data, and Pending those left at the end.
	Expired int64 `json:"expired,omitempty"`
	Pending int64 `json:"pending,omitempty"`
	// Cache is set for a router that has one.
	Cache *Cache `json:"cache,omitempty"`
	// Consumer is set for a consumer.
	Consumer *Outcomes `json:"consumer,omitempty"`
	// GoodputBPS is the bits of content that a consumer got per second of the links' time in which it
	// had a counted request in progress.
	GoodputBPS *float64 `json:"goodput_bps,omitempty"`
	// Counters and Series are what the policy recorded, by name.
	Counters map[string]int64   `json:"counters,omitempty"`
	Series   map[string][]Point `json:"series,omitempty"`
	// Process is set in emulation.
	Process *Process `json:"process,omitempty"`
}

// Process is what a node's process did in an emulated run, the warm-up included.
type Process struct {
	CPUSeconds float64 `json:"cpu_seconds"`
	// Frames counts the frames sent, and Allocations the objects allocated on the heap.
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
	// Lost counts the packets dropped by random loss or because the link was down. Overflowed counts those
	// dropped because its queue was full.
	Lost       int64 `json:"lost,omitempty"`
	Overflowed int64 `json:"overflowed,omitempty"`
	// Marked counts the packets that got a congestion mark on this link.
	Marked int64 `json:"marked,omitempty"`
	// Utilization is the share of the counted time in which the link's busier direction was sending.
	// It is left out for a link without a rate.
	Utilization *float64 `json:"utilization,omitempty"`
	// Queue is set for the five links with the highest utilization on which any packet waited.
	Queue *Queue `json:"queue,omitempty"`
}

// Queue is the length over time of the queue of a link's busier direction, warm-up included.
type Queue struct {
	// From names the node that sends.
	From string `json:"from"`
	// Packets is the mean number of packets waiting in each interval of WidthS, from time 0.
	WidthS  float64   `json:"width_s"`
	Packets []float64 `json:"packets"`
}

// Interval is a stretch of a run, from TimeS for WidthS. Interests belong to the interval in
// which they were first sent, and requests to the one in which they were due.
type Interval struct {
	TimeS        float64 `json:"time_s"`
	WidthS       float64 `json:"width_s"`
	Requests     int64   `json:"requests"`
	Interests    int64   `json:"interests"`
	CacheHits    int64   `json:"cache_hits"`
	ProducerHits int64   `json:"producer_hits"`
	Failed       int64   `json:"failed,omitempty"`
	// FailedRequests and CutOffRequests are the requests that LatencyMS leaves out.
	FailedRequests int64    `json:"failed_requests,omitempty"`
	CutOffRequests int64    `json:"cut_off_requests,omitempty"`
	HitRatio       *float64 `json:"hit_ratio"`
	MeanHops       *float64 `json:"mean_hops"`
	LatencyMS      *float64 `json:"latency_ms"`
	// Bytes and ByteHitRatio are as in Summary, for the interval's interests. GoodputBPS is of the Data
	// that arrived in the interval.
	Bytes        int64    `json:"bytes,omitempty"`
	ByteHitRatio *float64 `json:"byte_hit_ratio,omitempty"`
	GoodputBPS   *float64 `json:"goodput_bps,omitempty"`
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
	// Failed is the interests that MeanHops leaves out.
	Failed int64 `json:"failed,omitempty"`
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

// Yardstick is a theoretical hit ratio to compare the results with: an upper bound or an analytic model.
type Yardstick struct {
	// Name is che, best_fixed or belady. Text describes the bound or model.
	Name     string  `json:"name"`
	Text     string  `json:"text"`
	HitRatio float64 `json:"hit_ratio"`
}

// Fidelity says whether the machine kept up with an emulated run, so that the figures describe the network
// and not the machine. A run in sim is OK, and has no Twin or Measured.
type Fidelity struct {
	OK      bool     `json:"ok"`
	Reasons []string `json:"reasons"`
	// Twin is the summary of the same run in sim.
	Twin     *Summary      `json:"twin,omitempty"`
	Measured *Measurements `json:"measured,omitempty"`
	// Dilation is how many real seconds a second of the network's time took. It is 0 if none was asked for.
	Dilation float64 `json:"dilation,omitempty"`
	// SuggestedDilation is a factor at which a run that is not OK should be faithful, or 0 if there is none.
	SuggestedDilation float64 `json:"suggested_dilation,omitempty"`
	// SustainableRate is set if the run is not OK. It is a workload.rate that the machine should keep up
	// with.
	SustainableRate float64 `json:"sustainable_rate,omitempty"`
}

// Measurements is how the machine coped with an emulated run.
type Measurements struct {
	// RequestLateMS and LinkLateMS are how long after their time requests were sent and packets delivered.
	RequestLateMS Lateness `json:"request_late_ms"`
	LinkLateMS    Lateness `json:"link_late_ms"`
	// OfferedRate and AchievedRate are in requests per second of the network's time.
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

// Lateness is two percentiles and the maximum of how late timers fired, in milliseconds.
type Lateness struct {
	P50 float64 `json:"p50"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}

// Value is a swept key's value as the scenario wrote it: 100, 0.5%, true. In JSON, numbers and
// booleans appear as such, and everything else as a string.
type Value string

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) {
	var number float64
	if v == "true" || v == "false" || v != "null" && strings.TrimSpace(string(v)) == string(v) && json.Unmarshal([]byte(v), &number) == nil {
		return []byte(v), nil
	}
	return json.Marshal(string(v))
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		return json.Unmarshal(text, (*string)(v))
	}
	*v = Value(text)
	return nil
}
