// Package report draws results: an HTML page, figures as SVG, PDF and CSV, and a table for the
// terminal. The results themselves are defined in package [results], which a program that draws
// nothing can import alone.
package report

import "github.com/cachenet/cachenet/report/results"

// Results is [results.Results] with the method WriteTable added. A pointer to either converts to
// the other without copying: (*report.Results)(r).
type Results results.Results

type (
	// Run is [results.Run].
	Run = results.Run
	// Summary is [results.Summary].
	Summary = results.Summary
	// Outcomes is [results.Outcomes].
	Outcomes = results.Outcomes
	// Latency is [results.Latency].
	Latency = results.Latency
	// Churn is [results.Churn].
	Churn = results.Churn
	// Network is [results.Network].
	Network = results.Network
	// NetworkNode is [results.NetworkNode].
	NetworkNode = results.NetworkNode
	// NetworkLink is [results.NetworkLink].
	NetworkLink = results.NetworkLink
	// Node is [results.Node].
	Node = results.Node
	// Process is [results.Process].
	Process = results.Process
	// Cache is [results.Cache].
	Cache = results.Cache
	// Point is [results.Point].
	Point = results.Point
	// Link is [results.Link].
	Link = results.Link
	// Queue is [results.Queue].
	Queue = results.Queue
	// Interval is [results.Interval].
	Interval = results.Interval
	// Event is [results.Event].
	Event = results.Event
	// Quantile is [results.Quantile].
	Quantile = results.Quantile
	// RankGroup is [results.RankGroup].
	RankGroup = results.RankGroup
	// ChunkGroup is [results.ChunkGroup].
	ChunkGroup = results.ChunkGroup
	// Class is [results.Class].
	Class = results.Class
	// Estimator is [results.Estimator].
	Estimator = results.Estimator
	// Yardstick is [results.Yardstick].
	Yardstick = results.Yardstick
	// Fidelity is [results.Fidelity].
	Fidelity = results.Fidelity
	// Measurements is [results.Measurements].
	Measurements = results.Measurements
	// Lateness is [results.Lateness].
	Lateness = results.Lateness
	// Value is [results.Value].
	Value = results.Value
	// Study is [results.Study].
	Study = results.Study
	// Claim is [results.Claim].
	Claim = results.Claim
	// Verdict is [results.Verdict].
	Verdict = results.Verdict
	// Part is [results.Part].
	Part = results.Part
	// Figure is [results.Figure].
	Figure = results.Figure
	// Axis is [results.Axis].
	Axis = results.Axis
	// Series is [results.Series].
	Series = results.Series
	// Sample is [results.Sample].
	Sample = results.Sample
)

// The version of results.json and the verdicts on a claim, as in package [results].
const (
	Version        = results.Version
	Holds          = results.Holds
	DirectionHolds = results.DirectionHolds
	DoesNotHold    = results.DoesNotHold
)

func (r *Results) data() *results.Results { return (*results.Results)(r) }

// Read reads a results.json, or the one in a folder. See [results.Read].
func Read(dirOrFile string) (*Results, error) {
	r, err := results.Read(dirOrFile)
	return (*Results)(r), err
}

// Merge joins shards of one scenario's results. See [results.Merge].
func Merge(parts ...*Results) (*Results, error) {
	shards := make([]*results.Results, len(parts))
	for i, part := range parts {
		shards[i] = part.data()
	}
	merged, err := results.Merge(shards...)
	return (*Results)(merged), err
}

// Missing names the planned runs that the results do not hold, in order.
func (r *Results) Missing() []string { return r.data().Missing() }
