package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/table"
)

// page puts the report in order: whether to trust it, the answer, the detail, and how to repeat it.
func (c *comparison) page() *page.Page {
	p := &page.Page{Title: cmp.Or(c.Name, "Results"), Description: c.Description, Facts: c.facts(), Alerts: c.alerts()}
	if c.Study != nil {
		p.Opening = c.study()
	}
	if len(c.points) > 1 {
		p.Opening = slices.Concat(p.Opening, []*page.Section{c.overview()}, c.curves())
	}
	detailed, layouts := c.detailed(), map[int]*layout{}
	for i, at := range c.points {
		point := page.Point{Name: at.name, Sections: []*page.Section{at.ranking()}}
		if len(c.points) == 1 && at.name != "" {
			point.Sections[0].Title += " at " + at.name
		}
		if detailed[i] {
			point.Sections = slices.Concat(point.Sections, []*page.Section{at.policies(), at.overTime()}, c.network(at, layouts),
				[]*page.Section{at.requests(), at.classes(), at.caches(), at.numbers()})
		} else {
			point.Name += " (ranking only)"
			point.Sections[0].Text = append(point.Sections[0].Text,
				fmt.Sprintf("To keep this page small, only %d of the %d points have charts of their own; results.json has the data of all.", len(detailed), len(c.points)))
		}
		p.Points = append(p.Points, point)
	}
	p.Closing = []*page.Section{c.fidelitySection(), c.recipe()}
	return p
}

// detailed chooses the points that get charts of their own, evenly from the first to the last.
// The limits keep a page on a network of a hundred routers under 5 MB with ECharts in it.
func (c *comparison) detailed() map[int]bool {
	const mostPoints, mostEntries = 8, 40
	n := min(len(c.points), mostPoints, mostEntries/max(1, min(len(c.labels), mostDrawn)))
	chosen := map[int]bool{}
	for i := range n {
		chosen[i*(len(c.points)-1)/max(1, n-1)] = true
	}
	return chosen
}

func (c *comparison) facts() []string {
	var facts, backends []string
	for i := range c.Runs {
		if backend := c.Runs[i].Backend; !slices.Contains(backends, backend) {
			backends = append(backends, backend)
		}
	}
	if len(c.Runs) > 0 {
		_, seeds := c.seeds()
		facts = append(facts, "backend "+strings.Join(backends, ", "), plain.Count(len(c.labels), "policy"), plain.Count(seeds, "seed"))
		if len(c.points) > 1 {
			facts = append(facts, plain.Count(len(c.points), "point"))
		}
		facts = append(facts, plain.Count(len(c.Runs), "run"))
	}
	return append(facts, "cachenet "+strings.TrimPrefix(c.Cachenet, "cachenet "))
}

func (c *comparison) alerts() []page.Alert {
	const named = 20
	var alerts []page.Alert
	if c.Study != nil {
		alerts = partAlerts(c.Study)
	}
	if len(c.Runs) > 0 {
		alerts = append(alerts, c.fidelityAlert())
	}
	if missing := c.Missing(); missing != nil {
		for i, name := range missing {
			missing[i] = "“" + name + "”"
		}
		alerts = append(alerts, page.Alert{Tone: table.Caution, Title: fmt.Sprintf("Missing %d of %s:", len(missing), plain.Count(len(c.Planned), "run")),
			Text: plain.List(missing, named) + "."})
	}
	if len(c.Notes) == 1 {
		alerts = append(alerts, page.Alert{Tone: table.Neutral, Title: "Note.", Text: c.Notes[0]})
	} else if len(c.Notes) > 1 {
		alerts = append(alerts, page.Alert{Tone: table.Neutral, Title: "Notes", Items: c.Notes})
	}
	return alerts
}

func (r *Results) recipe() *page.Section {
	s := &page.Section{Title: "To repeat this"}
	if r.Command != "" {
		s.Code = append(s.Code, page.Code{Title: "The command, in the folder of this report", Text: r.Command})
	}
	if r.Scenario != "" {
		s.Code = append(s.Code, page.Code{Title: scenarioFile + ", with every default filled in", Text: r.Scenario})
	}
	return s
}
