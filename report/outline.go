package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// page arranges the report: any reason not to trust it, the answer with its chart, and then the details, folded.
func (c *comparison) page() *render.Page {
	p := &render.Page{Title: cmp.Or(c.Name, "Results"), Description: c.Description, Facts: c.facts()}
	p.Alerts, p.Notes = c.alerts()
	if c.Study != nil {
		p.Opening = c.study()
	}
	if len(c.settings) > 1 {
		overview := c.overview()
		overview.Explorer, overview.Folded = c.explorer(), c.Study != nil
		if winners := c.winnerMap(); winners != nil {
			overview.Tables = shortened(winners)
		}
		p.Opening = append(p.Opening, overview, &render.Section{Title: "The sweep in numbers", Folded: true, Tables: shortened(c.sweepTables()...)})
		p.Opening[len(p.Opening)-1].Tables[0].Folded = false
		p.Opening = append(p.Opening, c.staleness())
		// A study's own figures show the estimators.
		if c.Study == nil {
			p.Opening = append(p.Opening, c.estimatorCurves())
		}
	}
	detailed, layouts := c.detailed(), map[int]*layout{}
	rankAll := len(c.settings) == 1 || len(c.settings)*(len(c.labels)+1) <= mostRanked
	for i, st := range c.settings {
		if !rankAll && !detailed[i] {
			continue
		}
		ranking := st.ranking()
		setting := render.Setting{Name: st.name, Sections: []*render.Section{ranking}}
		if ranking.Folded = c.Study != nil; len(c.settings) > 1 {
			st.addBars(ranking.Tables[0])
		} else if ranking.Explorer = c.explorer(); st.name != "" {
			ranking.Title += " at " + st.name
		}
		if len(st.entries) > mostDrawn {
			ranking.Text = append(ranking.Text, fmt.Sprintf("Curves and maps show only the scenario's first %d policies.", mostDrawn))
		}
		if len(c.settings) == 1 {
			setting.Sections = append(setting.Sections, c.staleness())
		}
		if !rankAll {
			ranking.Text = append(ranking.Text, fmt.Sprintf("To keep this page small, only %d of the %d settings have sections of their own, and the chart at the top "+
				"may offer fewer measures. cachenet plot and cachenet table show any measure at any setting.", len(detailed), len(c.settings)))
		}
		if detailed[i] {
			setting.Sections = append(setting.Sections, c.details(st, layouts)...)
		} else {
			setting.Name += " (ranking only)"
			ranking.Text = append(ranking.Text, fmt.Sprintf("To keep this page small, only %d of the %d settings have detailed charts. "+
				"The chart at the top and cachenet plot draw any setting.", len(detailed), len(c.settings)))
		}
		p.Settings = append(p.Settings, setting)
	}
	p.Closing = folded(c.fidelitySection(), c.recipe())
	return p
}

// mostRanked bounds the rows, headings included, of the settings' own rankings. Each takes about 1 kB of the page.
const mostRanked = 2000

// shortened cuts the tables of a large sweep down to their first rows.
func shortened(tables ...*render.Table) []*render.Table {
	const mostCells = 10_000
	for _, t := range tables {
		if rows := max(1, mostCells/len(tables)/len(t.Columns)); rows < len(t.Rows) {
			t.Caption = strings.TrimSpace(fmt.Sprintf("%s These are the first %d of %d rows. summary.csv has every run, and cachenet table every setting.", t.Caption, rows, len(t.Rows)))
			t.Rows = t.Rows[:rows]
		}
	}
	return tables
}

// details are the sections after a setting's ranking. Only the map of a single comparison is open.
func (c *comparison) details(st *setting, layouts map[int]*layout) []*render.Section {
	sections := folded(slices.Concat(c.network(st, layouts), []*render.Section{st.overTime(), st.requests(), st.classes(), st.caches(c.Networks), st.numbers()})...)
	sections[0].Folded = sections[0].Network == nil || len(c.settings) > 1 || c.Study != nil
	return sections
}

func folded(sections ...*render.Section) []*render.Section {
	for _, s := range sections {
		s.Folded = true
	}
	return sections
}

// detailed chooses the settings that get charts of their own, evenly from the first to the last.
// The limits keep a page on a network of a hundred routers under 5 MB with ECharts in it.
func (c *comparison) detailed() map[int]bool {
	const mostSettings, mostEntries = 8, 40
	n := min(len(c.settings), mostSettings, mostEntries/max(1, min(len(c.labels), mostDrawn)))
	chosen := map[int]bool{}
	for i := range n {
		chosen[i*(len(c.settings)-1)/max(1, n-1)] = true
	}
	return chosen
}

// facts is the set-up in one line: the network, the requests, the caches, and what was run.
func (c *comparison) facts() []string {
	if len(c.Runs) == 0 {
		return nil
	}
	var facts, backends []string
	if len(c.Networks) > 1 {
		facts = []string{plain.Count(len(c.Networks), "network")}
	} else if len(c.Networks) == 1 {
		n := c.Networks[0]
		routers := slices.DeleteFunc(slices.Clone(n.Nodes), func(n NetworkNode) bool { return n.Role != "router" })
		// A network that the scenario lists link by link is called inline.
		if facts = []string{plain.Count(len(routers), "router")}; n.Name != "" && n.Name != "inline" {
			facts[0] = n.Name + ", " + facts[0]
		}
	}
	_, most := seeds(c.entries())
	runs := plain.Count(len(c.labels), "policy") + " × " + plain.Count(most, "seed")
	if len(c.settings) > 1 {
		runs += " × " + plain.Count(len(c.settings), "setting")
	}
	for i := range c.Runs {
		backend := "emulated on " + c.Runs[i].Backend
		if c.Runs[i].Backend == "sim" {
			backend = "simulated"
		}
		if !slices.Contains(backends, backend) {
			backends = append(backends, backend)
		}
	}
	return slices.Concat(facts, c.settings[0].scenario.facts(), []string{runs, plain.List(backends, len(backends))})
}

// alerts returns what the reader must see before the answer, and the notes that can wait.
func (c *comparison) alerts() (alerts, notes []render.Alert) {
	const named = 20
	for _, note := range c.Notes {
		if text, warns := strings.CutPrefix(note, "warning: "); warns {
			alerts = append(alerts, render.Alert{Tone: render.Caution, Title: "Warning:", Text: text})
		} else {
			notes = append(notes, render.Alert{Text: note})
		}
	}
	if c.Study != nil {
		alerts = append(alerts, partAlerts(c.Study)...)
	}
	alerts = append(alerts, c.fidelityAlerts()...)
	if missing := c.Missing(); missing != nil {
		for i, name := range missing {
			missing[i] = "“" + name + "”"
		}
		alerts = append(alerts, render.Alert{Tone: render.Caution, Title: fmt.Sprintf("Missing %d of %s:", len(missing), plain.Count(len(c.Planned), "run")),
			Text: plain.List(missing, named) + "."})
	}
	return alerts, notes
}

func (r *Results) recipe() *render.Section {
	s := &render.Section{Title: "To repeat this", Text: []string{"The runs were made by cachenet " + strings.TrimPrefix(r.Cachenet, "cachenet ") + "."}}
	if r.Command != "" {
		s.Code = append(s.Code, render.Code{Title: "The command, in the folder of this report", Text: r.Command})
	}
	if r.Scenario != "" {
		s.Code = append(s.Code, render.Code{Title: scenarioFile + ", with every default filled in", Text: r.Scenario})
	}
	return s
}

// WriteTable writes the report's main table as text: a study's claims, the metric RankBy at each setting of a
// sweep, or else the ranking of the policies. The caller must show Notes, Missing and the fidelity
// verdicts itself.
func (r *Results) WriteTable(w io.Writer) error {
	var s *render.Section
	switch c := compare(r); {
	case r.Study != nil:
		s = claimsSection(r.Study)
	case len(c.settings) > 1:
		s = c.overview()
		s.Tables = c.sweepTables()
		for _, t := range s.Tables {
			t.Title += ":"
		}
	case len(c.settings) == 1:
		s = c.settings[0].ranking()
		s.Tables[0].Title = c.settings[0].name
	default:
		return nil
	}
	var b strings.Builder
	say := func(text string) {
		if text != "" {
			b.WriteString(plain.Text(text) + "\n")
		}
	}
	for _, t := range s.Tables {
		say(t.Title)
		b.WriteString(t.String() + "\n")
	}
	say(s.Answer)
	for _, text := range s.Text {
		say(text)
	}
	for _, alert := range s.Alerts {
		say(alert.Title + " " + alert.Text)
		for _, item := range alert.Items {
			say("  " + item)
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}
