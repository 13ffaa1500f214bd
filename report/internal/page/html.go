package page

import (
	_ "embed"
	"encoding/json"
	"html/template"
	"io"
	"regexp"
	"strings"

	"github.com/cachenet/cachenet/report/internal/canvas"
	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/netmap"
	"github.com/cachenet/cachenet/report/internal/plain"
)

var (
	//go:embed assets/page.html
	layout string
	//go:embed assets/page.css
	style string
	//go:embed assets/switches.js
	switches string
	//go:embed assets/charts.js
	liveCharts string
)

// ECharts says where a page gets the script that makes its charts interactive. The zero value leaves it out.
type ECharts struct {
	FromCDN bool
	// Copy is the script itself, to put into the page.
	Copy []byte
}

// WriteHTML writes the page. Its links to the figures hold once WriteFigures has named them.
func (p *Page) WriteHTML(w io.Writer, echarts ECharts) error {
	interactive := echarts.FromCDN || echarts.Copy != nil
	t, err := template.New("page").Funcs(template.FuncMap{
		"text":        plain.Text,
		"lines":       lines,
		"interactive": func() bool { return interactive },
		"drawChart":   func(c *chart.Chart) template.HTML { return template.HTML(c.Draw(canvas.SVG).SVG()) },
		"drawNetwork": func(n *Network) template.HTML {
			return template.HTML(n.Map.Draw(canvas.SVG, n.Views[0].View, n.scale()).SVG())
		},
		"live":  live,
		"looks": looks,
	}).Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, struct {
		*Page
		FromCDN                       bool
		Style                         template.CSS
		Switches, LiveCharts, ECharts template.JS
	}{p, echarts.FromCDN, template.CSS(style), template.JS(switches), template.JS(liveCharts), enclosable(echarts.Copy)})
}

// lines is plain.Text for each line of a text.
func lines(text string) string {
	all := strings.Split(strings.TrimRight(text, "\n"), "\n")
	for i, line := range all {
		all[i] = plain.Text(line)
	}
	return strings.Join(all, "\n")
}

func live(c *chart.Chart) (template.JS, error) {
	description, err := c.Live()
	if err != nil {
		return "", err
	}
	// Marshal escapes <, > and &, so no name can end the element that holds it.
	text, err := json.Marshal(description)
	return template.JS(text), err
}

func looks(n *Network) []netmap.Look {
	var all []netmap.Look
	scale := n.scale()
	for _, v := range n.Views {
		all = append(all, n.Map.Look(v.View, scale))
	}
	return all
}

// enclosable escapes what would end a script element early, or keep it from ending. In a script
// those can stand only within strings, patterns and comments, where \x3C means the same.
func enclosable(script []byte) template.JS {
	if script == nil {
		return ""
	}
	return template.JS(regexp.MustCompile(`<((?i:/script)|!--)`).ReplaceAll(script, []byte(`\x3C$1`)))
}
