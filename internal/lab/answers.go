package lab

import (
	"time"

	"github.com/cachenet/cachenet/report"
)

// This file holds what --json prints, so scripts depend on its names.

// State is how a lab, or its workload, is doing.
type State string

// The states of a lab.
const (
	Starting State = "starting"
	Up       State = "up"
	// Silent is a lab whose daemon lives but does not answer.
	Silent State = "not answering"
	// Gone is a lab that ended without being taken down.
	Gone State = "gone"
)

// The states of a workload.
const (
	NotStarted State = "not started"
	Running    State = "running"
	Finished   State = "finished"
	Failed     State = "failed"
)

// Info describes a lab. One that is not Up has only a name, a state and perhaps a reason.
type Info struct {
	Name     string    `json:"name"`
	State    State     `json:"state"`
	Reason   string    `json:"reason,omitempty"`
	Scenario string    `json:"scenario,omitempty"`
	Backend  string    `json:"backend,omitempty"`
	PID      int       `json:"pid,omitempty"`
	Since    time.Time `json:"since,omitzero"`
	// Policy is the label of the one that runs, and Run adds the seed and any swept values.
	Policy   string   `json:"policy,omitempty"`
	Run      string   `json:"run,omitempty"`
	Workload Workload `json:"workload,omitzero"`
	Nodes    []Node   `json:"nodes,omitempty"`
	Links    []Link   `json:"links,omitempty"`
	Prefixes []Prefix `json:"prefixes,omitempty"`
}

// Workload is how far the scenario's requests have come.
type Workload struct {
	State State `json:"state"`
	// Done is from 0 to 1.
	Done   float64 `json:"done"`
	Reason string  `json:"reason,omitempty"`
}

// Node is a node of a lab. Its interface f<k> leads to Peers[k].
type Node struct {
	Name  string   `json:"name"`
	Role  string   `json:"role"`
	Peers []string `json:"peers"`
}

// Link is a link as it now is. RateBPS is 0 for unlimited.
type Link struct {
	A       string  `json:"a"`
	B       string  `json:"b"`
	Up      bool    `json:"up"`
	DelayMS float64 `json:"delay_ms"`
	RateBPS float64 `json:"rate_bps"`
	Loss    float64 `json:"loss"`
}

// Prefix is a name that an application has registered at a node.
type Prefix struct {
	Name string `json:"name"`
	Node string `json:"node"`
	Cost uint64 `json:"cost"`
}

// Stats is what a lab has counted since its caches were last emptied.
type Stats struct {
	Lab      string   `json:"lab"`
	Policy   string   `json:"policy"`
	Workload Workload `json:"workload"`
	// Summary and Timeline are the workload's. Nodes and Links count the applications' packets too.
	Summary      report.Summary    `json:"summary"`
	Applications Applications      `json:"applications"`
	Malformed    int64             `json:"malformed"`
	Nodes        []report.Node     `json:"nodes"`
	Links        []report.Link     `json:"links"`
	Timeline     []report.Interval `json:"timeline"`
}

// Applications is what became of the Interests of get and of outside applications.
type Applications struct {
	Connected int `json:"connected"`
	// Interests leaves out one that repeats another that is still pending.
	Interests    int64 `json:"interests"`
	CacheHits    int64 `json:"cache_hits"`
	Aggregated   int64 `json:"aggregated"`
	ProducerHits int64 `json:"producer_hits"`
	Nacks        int64 `json:"nacks"`
	// Failed Interests expired or were given up without an answer. Pending ones may still get one.
	Failed  int64 `json:"failed"`
	Pending int64 `json:"pending"`
	// Unread packets were dropped because their application had stopped reading.
	Unread int64 `json:"unread"`
}

// Fetched is how an object came. ServedBy and Hops are those of the chunk that came farthest.
type Fetched struct {
	Name      string  `json:"name"`
	ServedBy  string  `json:"served_by"`
	Hops      int     `json:"hops"`
	LatencyMS float64 `json:"latency_ms"`
	Bytes     int64   `json:"bytes"`
	Chunks    []Chunk `json:"chunks"`
}

// Chunk is how one chunk came. Outcome is cache, producer or aggregated.
type Chunk struct {
	Name            string  `json:"name"`
	ServedBy        string  `json:"served_by"`
	Outcome         string  `json:"outcome"`
	Hops            int     `json:"hops"`
	LatencyMS       float64 `json:"latency_ms"`
	Bytes           int64   `json:"bytes"`
	Retransmissions int     `json:"retransmissions"`
}

// Held is a chunk in a cache. Object is 0 for an application's content, and Chunk counts from 1.
type Held struct {
	Name   string `json:"name"`
	Object uint64 `json:"object,omitempty"`
	Chunk  uint32 `json:"chunk"`
	Bytes  int64  `json:"bytes"`
}
