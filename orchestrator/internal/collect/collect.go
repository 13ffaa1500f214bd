// Package collect turns what the nodes counted into the results of a run, alike on every backend.
package collect

import (
	"context"
	"fmt"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Counted is the counts of every node of a run, beside the setup that each was given.
type Counted struct {
	Run     *plan.Run
	Backend string
	Configs []node.Config
	Counts  []NodeCounts
}

// NodeCounts is what one node counted. Consumer is nil at routers and producers.
type NodeCounts struct {
	*node.Counters
	Consumer *Consumer
}

// Finished returns the results of a run that has ended. It refuses counts that do not add up.
func (c Counted) Finished(ctx context.Context) (results.Run, error) {
	result := c.SoFar()
	s := &result.Summary
	if ended := s.CacheHits + s.Aggregated + s.ProducerHits + s.Failed; ended != s.Interests {
		return results.Run{}, fmt.Errorf("the consumers made %d interests, but counted %d outcomes", s.Interests, ended)
	}
	result.Estimators = c.estimators()
	var err error
	result.Yardsticks, err = c.Run.Bounds(ctx)
	return result, err
}

// SoFar returns the results of a run that may still be going on.
func (c Counted) SoFar() results.Run {
	var all Consumer
	for _, counts := range c.Counts {
		if counts.Consumer != nil {
			all.Merge(counts.Consumer)
		}
	}
	run, total := c.Run, all.Total()
	result := results.Run{
		Index: run.Index, Policy: run.Policy.Name, Eviction: run.Policy.Eviction, Label: run.Label, Variant: run.Variant, Seed: run.Seed,
		Params: run.Params, Backend: c.Backend, Network: run.NetworkIndex, Events: run.Events, ClosedLoop: run.Source.Info().Closed,
		WarmupS: c.seconds(all.FirstCounted), DurationS: c.seconds(all.Ended),
		Nodes: c.nodes(), Links: c.links(), Timeline: c.timeline(&all),
		Latency: quantiles(&total.Latency), Ranks: c.ranks(&all), Chunks: chunks(&all), Classes: c.classes(&all),
		Fidelity: results.Fidelity{OK: true, Reasons: []string{}},
	}
	if run.Forwarding != policy.Shortest {
		result.Forwarding = run.Forwarding
	}
	result.Summary = c.summary(total, result.Links)
	result.Summary.GoodputBPS, result.Summary.Fairness = goodput(all.Delivered+all.DeliveredLate, all.counted()), fairness(result.Nodes)
	c.addLoad(result.Links, &all)
	return result
}

// seconds turns the links' time into the workload's.
func (c Counted) seconds(d time.Duration) float64 { return d.Seconds() * c.Run.Speedup }

func (c Counted) summary(total *Outcomes, links []results.Link) results.Summary {
	s := results.Summary{Outcomes: outcomes(total), FirstHopHitRatio: ratio(total.FirstHopHits, total.Interests), StaleHits: total.StaleHits, RetransmissionHits: total.RetransmissionHits}
	var sum float64
	var asked int64
	for i, counts := range c.Counts {
		s.Prefetched += counts.Prefetched
		s.PrefetchedUnused += counts.Prefetched - counts.PrefetchedUsed
		for _, sent := range counts.Faces {
			s.ControlBytes += sent.ControlBytes - sent.Cut.ControlBytes
		}
		s.Insertions += counts.Churn.Insertions
		s.Evictions += counts.Churn.Evictions
		s.EvictedUnused += counts.Churn.EvictedUnused
		s.EvictedUnusedBytes += counts.Churn.EvictedUnusedBytes
		if c.Configs[i].Role == topo.Producer {
			s.ProducerInterests += counts.Interests
		}
		if counts.Interests > 0 && caches(&c.Configs[i]) {
			sum += float64(counts.CacheHits) / float64(counts.Interests)
			asked++
		}
	}
	s.RouterHitRatio = mean(sum, asked)
	network := c.Run.Network
	for i, link := range network.Links {
		s.LinkBytes += links[i].Bytes
		if network.Nodes[link.A].Domain != network.Nodes[link.B].Domain {
			s.InterDomainBytes += links[i].Bytes
		}
	}
	return s
}

// caches reports whether a node has a cache, or has been preloaded.
func caches(config *node.Config) bool {
	for _, server := range config.Routes.Servers {
		if server.Face == node.Here {
			return true
		}
	}
	return config.Role == topo.Router && config.Cache.Size > 0
}

func mean(sum float64, n int64) *float64 {
	if n == 0 {
		return nil
	}
	return new(sum / float64(n))
}

func ratio(part, whole int64) *float64 { return mean(float64(part), whole) }

// Done is the share of a run that is done when so many requests have started and so much time
// has passed.
func Done(info *traffic.Info, started int64, now time.Duration) float64 {
	if info.Stop != 0 {
		return min(1, float64(now)/float64(info.Stop))
	}
	return min(1, float64(started)/float64(max(info.Requests, 1)))
}
