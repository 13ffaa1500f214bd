package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/policy/estimator"
	"github.com/cachenet/cachenet/report"
)

const routersThatSaw reading = "if a chunk's value is averaged only over the routers that saw it"

func popularity() Study {
	return Study{
		Name:  "popularity",
		paper: "Ioannou and Weber, “Exploring Content Popularity in Information-Centric Networks”",
		Parts: []Part{{Example: "popularity", changes: map[Size]string{
			Reduced: "catalog.objects=1000 catalog.size.mean=500KB catalog.size.deviation=490KB cache.size=5 workload.users=5..15 workload.duration=6s seeds=3",
			Emulated: "catalog.objects=100 catalog.size.mean=50KB catalog.size.deviation=49KB cache.size=2 workload.users=1 workload.duration=12s " +
				"sweep.workload.alpha=1.0,2.0 seeds=1",
		}}},
		assumptions: []string{
			"The paper gives no delays. Links take {topology.link.delay}, and their queues hold {topology.link.queue} packets so that none is lost. " +
				"The paper puts the producer at a gateway of degree 5.",
			"The paper's window of 1 lets a user have one Interest out at a time. So arrivals are {workload.arrivals}: a user pauses for an exponential time between objects. " +
				"The run ends after {workload.duration}, in mid-object.",
			"An object that would be smaller than one chunk is one chunk.",
			"The paper averages a chunk's popularity over “all nodes in the network”, so a router that never saw the chunk counts as 0.",
			"Where the paper's formulas and its prose differ, the estimators follow the prose. Equal values share their average rank.",
			"A claim is judged on the mean rank distance over the values of alpha that were run.",
		},
		open:   []reading{routersThatSaw},
		claims: popularityClaims, figures: popularityFigures,
	}
}

// setting is the runs behind one of the paper's four figures.
type setting struct {
	name string
	runs runs
	// suffix ends the estimators' names in the results, and says how their values were averaged.
	suffix string
}

// settings is in the paper's order: aggregation off and then on, each with q 0.5 and 5.
func settings(r runs, suffix string) []setting {
	var all []setting
	for _, aggregation := range [][2]string{{"false", "off"}, {"true", "on"}} {
		for _, q := range []string{"0.5", "5"} {
			all = append(all, setting{"q " + q + ", aggregation " + aggregation[1], r.at("aggregation", aggregation[0]).at("workload.q", q), suffix})
		}
	}
	return all
}

// distance is the mean rank distance of some estimators.
func (s setting) distance(names ...string) measure {
	return func(r *report.Run) (mean float64) {
		for _, name := range names {
			i := slices.IndexFunc(r.Estimators, func(e report.Estimator) bool { return e.Name == name+s.suffix })
			if i < 0 {
				return math.NaN()
			}
			mean += r.Estimators[i].RankDistance / float64(len(names))
		}
		return mean
	}
}

// beats says that an estimator has a smaller rank distance than each of some others.
func (s setting) beats(name string, others ...string) []inequality {
	var order []inequality
	for _, other := range others {
		order = append(order, inequality{name: other + " − " + name + " at " + s.name, high: s.runs.values(s.distance(other)), low: s.runs.values(s.distance(name))})
	}
	return order
}

// leads is the claim that an estimator beats the mean of some others by a given percentage.
func (s setting) leads(text string, paper float64, name string, others ...string) claim {
	ours, theirs := s.runs.values(s.distance(name)), s.runs.values(s.distance(others...))
	return claim{text: text + ": " + s.name, paper: fmt.Sprintf("by %v%%", paper), unit: "%", target: about(paper),
		ours: theirs.with(ours, minus).with(theirs, percentOf), order: []inequality{{name: strings.Join(others, ", ") + " − " + name, high: theirs, low: ours}}}
}

func popularityClaims(parts []runs, as reading) []claim {
	const best, lead = "cm is the most accurate", "cm beats the mean of the others"
	s := settings(parts[0], "")
	if as == routersThatSaw {
		s = settings(parts[0], estimator.SeenSuffix)
	}
	throughout := func(settings []setting, name string, others ...string) (order []inequality) {
		for _, one := range settings {
			order = slices.Concat(order, one.beats(name, others...))
		}
		return order
	}
	var chunksBeatObjects []inequality
	for _, one := range s {
		chunksBeatObjects = append(chunksBeatObjects, inequality{name: "os and oa − cs and cm at " + one.name,
			high: one.runs.values(one.distance("os", "oa")), low: one.runs.values(one.distance("cs", "cm"))})
	}
	return []claim{
		s[0].leads(lead, 18, "cm", "cs", "os", "oa"),
		s[1].leads(lead, 23, "cm", "cs", "os", "oa"),
		{text: best + " with aggregation off", paper: "most accurate", unit: "ranks", order: throughout(s[:2], "cm", "cs", "os", "oa")},
		{text: best + " with aggregation on", paper: "most accurate", unit: "ranks", order: throughout(s[2:], "cm", "cs", "os", "oa")},
		{text: "cm beats cs", paper: "in all four settings", unit: "ranks", order: throughout(s, "cm", "cs")},
		{text: "oa beats os", paper: "in all four settings", unit: "ranks", order: throughout(s, "oa", "os")},
		{text: "Estimators by chunk beat those by object", paper: "on average", unit: "ranks", order: chunksBeatObjects},
		s[2].leads("oa beats cs", 0.6, "oa", "cs"),
		s[3].leads("oa beats cs", 3, "oa", "cs"),
	}
}

func popularityFigures(parts []runs) []report.Figure {
	const alpha = "workload.alpha"
	var figures []report.Figure
	for i, s := range settings(parts[0], "") {
		f := figure(fmt.Sprintf("fig%d-rank-distance", i+2), fmt.Sprintf("Figure %d: %s", i+2, s.name), "Alpha", "Mean rank distance (ranks)")
		alphas := s.runs.swept(alpha)
		if len(alphas) < 2 { // One point makes no line.
			f.Categories = append(alphas, "as set")[:1]
		}
		for _, name := range estimator.Names() {
			series := report.Series{Name: name, Samples: s.runs.along(alpha, s.distance(name))}
			if f.Categories != nil {
				series.Samples = []report.Sample{sample(0, s.runs.values(s.distance(name)))}
			}
			f.Series = append(f.Series, series)
		}
		figures = append(figures, captioned(f, "The distance between a chunk's rank by the estimator and by requests at the producer. Lower is better."))
	}
	return figures
}
