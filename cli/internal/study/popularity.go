package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/cachenet/cachenet/report"
)

func popularity() Study {
	return Study{
		Name:  "popularity",
		paper: "Ioannou and Weber, “Exploring Content Popularity in Information-Centric Networks”",
		Parts: []Part{{Example: "popularity", changes: map[Size]string{
			Reduced: "catalog.objects=1000 catalog.size.mean=500KB catalog.size.deviation=490KB cache.size=5 workload.users=5..15 workload.duration=6s seeds=3",
			Emulated: "catalog.objects=100 catalog.size.mean=50KB catalog.size.deviation=49KB cache.size=2 workload.users=1 workload.duration=12s " +
				"sweep.workload.alpha=1.0,2.0 seeds=1",
		}}},
		smaller: map[Size][]string{
			Reduced: {"A twentieth of the users, the objects' size and the caches: 5 to 15 users a gateway, objects of 500 KB on average, 5 chunks a router.",
				"1,000 objects, not 10,000; 6 s, not 100; 3 seeds, not 10."},
			Emulated: {"One user a gateway, 100 objects of 50 KB on average, 2 chunks a router, and 12 s.", "Alpha 1.0 and 2.0 only."},
		},
		assumptions: []string{
			"The paper gives no delays. Links take 2 ms, and their queues lose nothing. The producer is at g5, a gateway of degree 5.",
			"A user has one Interest out at a time, and asks for the next object after an exponential pause of 1 s on average. The run ends in mid-object.",
			"An object that would be smaller than one chunk is one chunk.",
			"Where the paper's formulas and its prose differ, the estimators follow the prose. Equal values share their average rank.",
			"A claim is judged on the mean rank distance over the values of alpha. The lead of cm is against the mean of the other three.",
		},
		claims: popularityClaims, figures: popularityFigures,
	}
}

// setting is the runs behind one of the paper's four figures.
type setting struct {
	name string
	runs runs
}

// settings is in the paper's order: aggregation off and then on, each with q 0.5 and 5.
func settings(r runs) []setting {
	var all []setting
	for _, aggregation := range [][2]string{{"false", "off"}, {"true", "on"}} {
		for _, q := range []string{"0.5", "5"} {
			all = append(all, setting{"q " + q + ", aggregation " + aggregation[1], r.at("aggregation", aggregation[0]).at("workload.q", q)})
		}
	}
	return all
}

func rankDistance(estimator string) measure {
	return func(r *report.Run) float64 {
		for _, e := range r.Estimators {
			if e.Name == estimator {
				return e.RankDistance
			}
		}
		return math.NaN()
	}
}

// beats says that an estimator has a smaller rank distance than each of some others.
func (s setting) beats(estimator string, others ...string) []inequality {
	var order []inequality
	for _, other := range others {
		order = append(order, inequality{name: other + " − " + estimator + " at " + s.name, high: s.runs.values(rankDistance(other)), low: s.runs.values(rankDistance(estimator))})
	}
	return order
}

// leads is the claim that an estimator beats each of some others, and beats their mean by a given
// percentage.
func (s setting) leads(text string, paper float64, estimator string, others ...string) claim {
	theirs := s.runs.values(func(r *report.Run) (mean float64) {
		for _, other := range others {
			mean += rankDistance(other)(r) / float64(len(others))
		}
		return mean
	})
	return claim{text: text + ": " + s.name, paper: fmt.Sprintf("by %v%%", paper), unit: "%", target: about(paper), order: s.beats(estimator, others...),
		ours: theirs.with(s.runs.values(rankDistance(estimator)), minus).with(theirs, percentOf)}
}

func popularityClaims(parts []runs) []claim {
	const best = "cm is the most accurate"
	s := settings(parts[0])
	throughout := func(settings []setting, estimator string, others ...string) (order []inequality) {
		for _, one := range settings {
			order = slices.Concat(order, one.beats(estimator, others...))
		}
		return order
	}
	return []claim{
		s[0].leads(best, 18, "cm", "cs", "os", "oa"),
		s[1].leads(best, 23, "cm", "cs", "os", "oa"),
		{text: best + " with aggregation on", paper: "most accurate", unit: "ranks", order: throughout(s[2:], "cm", "cs", "os", "oa")},
		{text: "cm beats cs", paper: "in all four settings", unit: "ranks", order: throughout(s, "cm", "cs")},
		{text: "oa beats os", paper: "in all four settings", unit: "ranks", order: throughout(s, "oa", "os")},
		s[2].leads("oa beats cs", 0.6, "oa", "cs"),
		s[3].leads("oa beats cs", 3, "oa", "cs"),
	}
}

func popularityFigures(parts []runs) []report.Figure {
	const alpha = "workload.alpha"
	var figures []report.Figure
	for i, s := range settings(parts[0]) {
		f := figure(fmt.Sprintf("fig%d-rank-distance", i+2), fmt.Sprintf("Figure %d: %s", i+2, s.name), "Alpha", "Mean rank distance (ranks)")
		alphas := s.runs.swept(alpha)
		if len(alphas) < 2 { // One point makes no line.
			f.Categories = append(alphas, "as set")[:1]
		}
		for _, estimator := range []string{"cs", "cm", "os", "oa"} {
			series := report.Series{Name: estimator, Samples: s.runs.along(alpha, rankDistance(estimator))}
			if f.Categories != nil {
				series.Samples = []report.Sample{sample(0, s.runs.values(rankDistance(estimator)))}
			}
			f.Series = append(f.Series, series)
		}
		figures = append(figures, captioned(f, "The distance between a chunk's rank by the estimator and by requests at the producer. Lower is better."))
	}
	return figures
}
