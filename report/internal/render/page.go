// Package render turns a description of a report into HTML, SVG, PDF, CSV and terminal text. A Page
// holds sections of tables, charts and network maps. Charts and maps are laid out as a Drawing,
// which is then written as SVG or PDF.
package render

import (
	_ "embed"
	"encoding/json"
	"html/template"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// Page is a report. Every string in it is text, and never markup.
type Page struct {
	Title, Description string
	// Facts are a few words each, which make one line under the title.
	Facts []string
	// Alerts come before the first section, and Notes are folded above it.
	Alerts, Notes []Alert
	// The page has the Opening sections, those of one of its Settings, and the Closing ones.
	Opening, Closing []*Section
	Settings         []Setting
}

// Setting is the sections about one setting of a sweep. With several, the reader chooses among them.
type Setting struct {
	Name     string
	Sections []*Section
}

// Alert is something that the reader must not miss.
type Alert struct {
	Tone        Tone
	Title, Text string
	Items       []string
}

// Section is a heading and what is under it, in the order of the fields. If it has an Explorer, its Alerts
// come straight after that.
type Section struct {
	Title string
	// Folded hides the section until its title is clicked.
	Folded bool
	// Answer is the section's finding, in large print.
	Answer   string
	Text     []string
	Explorer *Explorer
	Tables   []*Table
	Alerts   []Alert
	Lists    []List
	Charts   []*Chart
	Network  *Network
	Code     []Code
}

// List is a few sentences under a heading.
type List struct {
	Title string
	Items []string
}

// Code is a text whose lines and spaces matter.
type Code struct{ Title, Text string }

// Network is a map with a view for each policy, of which the first is shown first.
type Network struct {
	Map     *Map
	Views   []View
	Caption string

	// filed says that WriteFigures wrote the views' files.
	filed bool
}

// Add adds those of the charts that have anything to draw.
func (s *Section) Add(charts ...*Chart) *Section {
	for _, c := range charts {
		if c != nil && c.Tidy() {
			s.Charts = append(s.Charts, c)
		}
	}
	return s
}

// Empty reports whether the section has only its title. The page leaves such a section out.
func (s *Section) Empty() bool {
	return s.Answer == "" && s.Network == nil && s.Explorer == nil && len(s.Text)+len(s.Tables)+len(s.Alerts)+len(s.Lists)+len(s.Charts)+len(s.Code) == 0
}

var (
	//go:embed assets/page.html
	pageTemplate string
	//go:embed assets/page.css
	styleSheet string
	//go:embed assets/switches.js
	switches string
	//go:embed assets/explorer.js
	explorerScript string
	//go:embed assets/charts.js
	liveCharts string
)

// ECharts says where a page gets the script that makes its charts interactive. The zero value leaves it out.
type ECharts struct {
	FromCDN bool
	// Copy is the script itself, to put into the page.
	Copy []byte
}

// WriteHTML writes the page. Call WriteFigures first, because it names the files that the page links to.
func (p *Page) WriteHTML(w io.Writer, echarts ECharts) error {
	interactive := echarts.FromCDN || echarts.Copy != nil
	t, err := template.New("page").Funcs(template.FuncMap{
		"text":        plain.Text,
		"lines":       lines,
		"interactive": func() bool { return interactive },
		"drawChart":   func(c *Chart) template.HTML { return template.HTML(c.Draw(SVG).SVG()) },
		"drawNetwork": func(n *Network) template.HTML {
			return template.HTML(n.Map.Draw(SVG, n.Views[0], scaleOf(n.Views)).SVG())
		},
		"drawGrid":  func(g *ChartGrid) template.HTML { return template.HTML(g.Draw(SVG).SVG()) },
		"chartFile": func(c *Chart) string { return fileIf(c.filed, c.Name) },
		"viewFile":  func(n *Network, v View) string { return fileIf(n.filed, v.File) },
		"anchor":    plain.Slug,
		"live":      liveJSON,
		"looks":     looks,
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, struct {
		*Page
		FromCDN                       bool
		Style                         template.CSS
		Switches, LiveCharts, ECharts template.JS
	}{p, echarts.FromCDN, template.CSS(styleSheet), template.JS(switches + explorerScript), template.JS(liveCharts), enclosable(echarts.Copy)})
}

func fileIf(written bool, name string) string {
	if written {
		return name
	}
	return ""
}

// Contents lists the titles of the page's sections, each once.
func (p *Page) Contents() []string {
	sections := slices.Clone(p.Opening)
	for _, setting := range p.Settings {
		sections = append(sections, setting.Sections...)
	}
	var titles []string
	for _, s := range append(sections, p.Closing...) {
		if !s.Empty() && !slices.Contains(titles, s.Title) {
			titles = append(titles, s.Title)
		}
	}
	return titles
}

// lines is plain.Text for each line of a text.
func lines(text string) string {
	all := strings.Split(strings.TrimRight(text, "\n"), "\n")
	for i, line := range all {
		all[i] = plain.Text(line)
	}
	return strings.Join(all, "\n")
}

func liveJSON(c *Chart) (template.JS, error) {
	description, err := c.Live()
	if err != nil {
		return "", err
	}
	// Marshal escapes <, > and &, so no name can end the element that holds it.
	text, err := json.Marshal(description)
	return template.JS(text), err
}

func looks(n *Network) []Look {
	var all []Look
	scale := scaleOf(n.Views)
	for _, v := range n.Views {
		all = append(all, n.Map.Look(v, scale))
	}
	return all
}

// enclosable escapes "</script" and "<!--", which would break the script element around the script. In
// JavaScript they can occur only in strings, regular expressions and comments, where \x3C means "<".
func enclosable(script []byte) template.JS {
	if script == nil {
		return ""
	}
	return template.JS(regexp.MustCompile(`<((?i:/script)|!--)`).ReplaceAll(script, []byte(`\x3C$1`)))
}
