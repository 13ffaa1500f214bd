package collect

import (
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/report/results"
	"github.com/cachenet/cachenet/topo"
)

func (c Counted) nodes() []results.Node {
	nodes := make([]results.Node, len(c.Counts))
	for i, counts := range c.Counts {
		config := &c.Configs[i]
		n := results.Node{
			Name: config.Name, Role: config.Role.String(),
			Interests: counts.Interests, CacheHits: counts.CacheHits, Aggregated: counts.Aggregated,
			Expired: counts.Expired, Pending: counts.Pending, Counters: counts.Policy, Series: series(counts.Series),
		}
		switch config.Role {
		case topo.Consumer:
			o := outcomes(counts.Consumer.Total())
			n.Consumer, n.Interests, n.CacheHits, n.Aggregated, n.HitRatio = &o, o.Interests, o.CacheHits, o.Aggregated, o.HitRatio
			n.GoodputBPS = goodput(counts.Consumer.Delivered, counts.Consumer.Busy)
		case topo.Router:
			n.HitRatio, n.Cache = ratio(counts.CacheHits, counts.Interests), cache(config, counts.Counters)
		case topo.Producer:
		}
		nodes[i] = n
	}
	return nodes
}

func cache(config *node.Config, counts *node.Counters) *results.Cache {
	if config.Cache.Size == 0 {
		return nil
	}
	unit := "chunks"
	if config.Cache.InBytes {
		unit = "bytes"
	}
	return &results.Cache{
		Policy: config.Policy.Name, Eviction: config.Policy.Eviction,
		Unit: unit, Size: config.Cache.Size, Used: counts.Used, Peak: counts.Peak, Churn: results.Churn(counts.Churn),
	}
}

func series(recorded map[string][]node.Point) map[string][]results.Point {
	if len(recorded) == 0 {
		return nil
	}
	all := make(map[string][]results.Point, len(recorded))
	for name, points := range recorded {
		for _, p := range points {
			all[name] = append(all[name], results.Point{TimeS: p.At.Seconds(), Value: p.Value})
		}
	}
	return all
}

func (c Counted) links() []results.Link {
	network := c.Run.Network
	links := make([]results.Link, len(network.Links))
	for i, link := range network.Links {
		links[i].A, links[i].B = network.Nodes[link.A].Name, network.Nodes[link.B].Name
	}
	for i, counts := range c.Counts {
		for j, sent := range counts.Faces {
			link := &links[c.Configs[i].Faces[j].Link]
			link.Interests += sent.Interests - sent.Cut.Interests
			link.Data += sent.Data - sent.Cut.Data
			link.Bytes += sent.Bytes - sent.Cut.Bytes
			link.Lost += sent.Lost
			link.Overflowed += sent.Overflowed
			link.Marked += sent.Marked
		}
	}
	return links
}
