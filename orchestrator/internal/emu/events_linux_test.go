package emu_test

import (
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/fabric"
	"github.com/cachenet/cachenet/orchestrator/internal/sim"
	"github.com/cachenet/cachenet/report/results"
)

// hopsBetween is the mean hops of the intervals that lie within a stretch of a run.
func hopsBetween(run *results.Run, from, to float64) float64 {
	var hops, interests float64
	for _, interval := range run.Timeline {
		if interval.TimeS >= from && interval.TimeS+interval.WidthS <= to && interval.MeanHops != nil {
			hops, interests = hops+*interval.MeanHops*float64(interval.Interests), interests+float64(interval.Interests)
		}
	}
	return hops / interests
}

func TestCuttingBeijingWuhanSendsGuangzhouTheLongWay(t *testing.T) {
	for _, backend := range []string{sim.Backend, fabric.Netns} {
		run := &runAll(t, backend, `
topology: {name: cernet2, consumers: [Guangzhou]}
workload: {arrivals: constant, rate: 100, duration: 4s, retries: 10}
aggregation: false
policies: [none]
events: [{at: 2s, link: [Beijing, Wuhan], state: down}]
`)[0]
		// Before: Wuhan, Beijing. After: Wuhan, Nanjing, Hefei, Jinan, Tianjin, Beijing. Two links are access links.
		before, after := hopsBetween(run, 0, 0.5), hopsBetween(run, 2.1, 4)
		if s := run.Summary; before != 4 || after != 8 || s.Failed != 0 || s.Retransmissions == 0 || len(run.Events) != 1 {
			t.Errorf("%s: %v hops and then %v; %+v", backend, before, after, s.Outcomes)
		}
	}
}

func TestARestartEmptiesACacheAndALinkCanChange(t *testing.T) {
	everywhere(t, func(t *testing.T, backend string) {
		run := &runAll(t, backend, `
topology: {name: line, params: {routers: 1}}
catalog: {objects: 1}
workload: {arrivals: constant, rate: 2, requests: 8, timeout: 2s}
policies: [lce]
events: [{at: 1750ms, router: r1, state: restart}, {at: 1750ms, link: [r1, producer-r1], delay: 100ms}]
`)[0]
		if s := run.Summary; s.Insertions != 2 || s.Failed != 0 || *s.LatencyMS.P99 < 202 {
			t.Errorf("%d insertions, slowest request %v ms, %+v", s.Insertions, *s.LatencyMS.P99, s.Outcomes)
		}
	})
}
