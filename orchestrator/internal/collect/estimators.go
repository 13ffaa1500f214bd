package collect

import (
	"github.com/cachenet/cachenet/policy/estimator"
	"github.com/cachenet/cachenet/report/results"
)

func (c Counted) estimators() []results.Estimator {
	var routers []estimator.Samples
	var producers []estimator.Counts
	for _, counts := range c.Counts {
		if counts.Samples != nil {
			routers = append(routers, *counts.Samples)
		}
		if counts.Requested != nil {
			producers = append(producers, *counts.Requested)
		}
	}
	var list []results.Estimator
	for _, d := range estimator.RankDistances(routers, producers) {
		list = append(list, results.Estimator{Name: d.Name, RankDistance: d.Mean, Chunks: d.Chunks})
	}
	return list
}
