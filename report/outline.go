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

// page arranges the report: first whether to trust it, then the answer, the details, and how to repeat the
// runs.
func (c *comparison) page() *render.Page {
	p := &render.Page{Title: cmp.Or(c.Name, "Results"), Description: c.Description, Facts: c.facts(), Alerts: c.alerts()}
	if c.Study != nil {
		p.Opening = c.study()
	}
	if len(c.settings) > 1 {
		p.Opening = slices.Concat(p.Opening, []*render.Section{c.overview()}, c.curves())
	}
	detailed, layouts := c.detailed(), map[int]*layout{}
	for i, st := range c.settings {
		setting := render.Setting{Name: st.name, Sections: []*render.Section{st.ranking()}}
		if len(c.settings) == 1 && st.name != "" {
			setting.Sections[0].Title += " at " + st.name
		}
		if detailed[i] {
			setting.Sections = slices.Concat(setting.Sections, []*render.Section{st.policies(), st.overTime()}, c.network(st, layouts),
				[]*render.Section{st.requests(), st.classes(), st.caches(c.Networks), st.numbers()})
		} else {
			setting.Name += " (ranking only)"
			setting.Sections[0].Text = append(setting.Sections[0].Text,
				fmt.Sprintf("To keep this page small, only %d of the %d settings have charts of their own; results.json has the data of all.", len(detailed), len(c.settings)))
		}
		p.Settings = append(p.Settings, setting)
	}
	p.Closing = []*render.Section{c.fidelitySection(), c.recipe()}
	return p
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

func (c *comparison) facts() []string {
	var facts, backends []string
	for i := range c.Runs {
		if backend := c.Runs[i].Backend; !slices.Contains(backends, backend) {
			backends = append(backends, backend)
		}
	}
	if len(c.Runs) > 0 {
		_, most := seeds(c.entries())
		facts = append(facts, "backend "+strings.Join(backends, ", "), plain.Count(len(c.labels), "policy"), plain.Count(most, "seed"))
		if len(c.settings) > 1 {
			facts = append(facts, plain.Count(len(c.settings), "setting"))
		}
		facts = append(facts, plain.Count(len(c.Runs), "run"))
	}
	return append(facts, "cachenet "+strings.TrimPrefix(c.Cachenet, "cachenet "))
}

func (c *comparison) alerts() []render.Alert {
	const named = 20
	var alerts []render.Alert
	var notes []string
	for _, note := range c.Notes {
		if text, warns := strings.CutPrefix(note, "warning: "); warns {
			alerts = append(alerts, render.Alert{Tone: render.Caution, Title: "Warning:", Text: text})
		} else {
			notes = append(notes, note)
		}
	}
	if c.Study != nil {
		alerts = append(alerts, partAlerts(c.Study)...)
	}
	if len(c.Runs) > 0 {
		alerts = append(alerts, c.fidelityAlert())
	}
	if missing := c.Missing(); missing != nil {
		for i, name := range missing {
			missing[i] = "“" + name + "”"
		}
		alerts = append(alerts, render.Alert{Tone: render.Caution, Title: fmt.Sprintf("Missing %d of %s:", len(missing), plain.Count(len(c.Planned), "run")),
			Text: plain.List(missing, named) + "."})
	}
	if len(notes) == 1 {
		alerts = append(alerts, render.Alert{Tone: render.Neutral, Title: "Note.", Text: notes[0]})
	} else if len(notes) > 1 {
		alerts = append(alerts, render.Alert{Tone: render.Neutral, Title: "Notes", Items: notes})
	}
	return alerts
}

func (r *Results) recipe() *render.Section {
	s := &render.Section{Title: "To repeat this"}
	if r.Command != "" {
		s.Code = append(s.Code, render.Code{Title: "The command, in the folder of this report", Text: r.Command})
	}
	if r.Scenario != "" {
		s.Code = append(s.Code, render.Code{Title: scenarioFile + ", with every default filled in", Text: r.Scenario})
	}
	return s
}

// WriteTable writes the report's main table as text: a study's claims, the hit ratios at each setting of a
// sweep, or else the ranking of the policies. The caller must show Notes, Missing and the fidelity
// verdicts itself.
func (r *Results) WriteTable(w io.Writer) error {
	var s *render.Section
	switch c := compare(r); {
	case r.Study != nil:
		s = claimsSection(r.Study)
	case len(c.settings) > 1:
		s = c.overview()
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
