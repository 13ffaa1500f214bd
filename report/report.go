// Package report draws results: an HTML page, figures as SVG, PDF and CSV, and a table for the
// terminal. The results themselves are defined in package [results], which a program that draws
// nothing can import alone.
package report

import "github.com/cachenet/cachenet/report/results"

// Results is [results.Results] with the method WriteTable added. A pointer to either converts to
// the other without copying: (*report.Results)(r).
type Results results.Results

// Run and the other types here are defined and documented in package [results].
type (
	Run          = results.Run
	Summary      = results.Summary
	Outcomes     = results.Outcomes
	Latency      = results.Latency
	Churn        = results.Churn
	Network      = results.Network
	NetworkNode  = results.NetworkNode
	NetworkLink  = results.NetworkLink
	Node         = results.Node
	Process      = results.Process
	Cache        = results.Cache
	Point        = results.Point
	Link         = results.Link
	Interval     = results.Interval
	Event        = results.Event
	Quantile     = results.Quantile
	RankGroup    = results.RankGroup
	ChunkGroup   = results.ChunkGroup
	Class        = results.Class
	Estimator    = results.Estimator
	Yardstick    = results.Yardstick
	Fidelity     = results.Fidelity
	Measurements = results.Measurements
	Lateness     = results.Lateness
	Value        = results.Value
	Study        = results.Study
	Claim        = results.Claim
	Verdict      = results.Verdict
	Part         = results.Part
	Figure       = results.Figure
	Axis         = results.Axis
	Series       = results.Series
	Sample       = results.Sample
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
