package render

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/results"
)

// Explorer is a chart whose reader picks the metric, the x axis and the setting. It holds every value that can
// be picked, and assets/explorer.js draws them, so it needs neither ECharts nor a network.
type Explorer struct {
	Policies []ExplorerPolicy `json:"policies"`
	Metrics  []ExplorerMetric `json:"metrics"`
	Keys     []ExplorerKey    `json:"keys"`
	// Settings has, for each setting, the index of its value of each key.
	Settings [][]int `json:"settings"`
	// Figures are the picks that are also written as files. The first is shown first, and also without scripts.
	Figures []ExplorerFigure `json:"figures"`
	// Command is the start of a command line that draws a pick for a paper.
	Command string `json:"command"`
}

// ExplorerPolicy is a series of the explorer.
type ExplorerPolicy struct {
	Name  string
	Style Style
}

// MarshalJSON implements json.Marshaler.
func (p ExplorerPolicy) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Name   string    `json:"name"`
		Colour Colour    `json:"colour"`
		Marker marker    `json:"marker"`
		Dash   []float64 `json:"dash"`
	}{plain.Text(p.Name), p.Style.Colour, p.Style.marker, p.Style.dash})
}

// ExplorerMetric is a metric with all its values.
type ExplorerMetric struct {
	// Label includes the unit. Column is the metric's name on a command line, if it has one.
	Label  Text   `json:"label"`
	Column string `json:"column"`
	// Ascending ranks the lowest value first.
	Ascending bool   `json:"ascending"`
	Footnotes []Text `json:"footnotes"`
	// Values is by setting, then by policy.
	Values [][]Estimate `json:"values"`
}

// ExplorerKey is a swept key.
type ExplorerKey struct {
	// Name is for a menu or a panel's title, and Label for an axis.
	Name   Text   `json:"name"`
	Label  Text   `json:"label"`
	Values []Text `json:"values"`
	// Places has the values as numbers, or is nil if they are categories.
	Places []float64 `json:"places"`
	Log    bool      `json:"log"`
	// Word is the key, and Wheres each KEY=VALUE, quoted for a shell.
	Word   Text   `json:"word"`
	Wheres []Text `json:"wheres"`
}

// Pick is a choice among an explorer's metrics and keys, by their indexes.
type Pick struct {
	Metric int `json:"metric"`
	// X is the key on the x axis, or Every for a bar for each policy.
	X int `json:"x"`
	// Values has a value for each key. Every gives each value a panel, and is also the value of X's key.
	Values []int `json:"values"`
}

// Every stands in a Pick for all values of a key, or for all policies.
const Every = -1

// ExplorerFigure is a pick and its drawing.
type ExplorerFigure struct {
	Pick Pick
	*ChartGrid
}

// MarshalJSON implements json.Marshaler.
func (f ExplorerFigure) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Pick
		File string `json:"file"`
	}{f.Pick, f.Name})
}

// Text is a string that goes into JSON with its control characters escaped, as by plain.Text.
type Text string

// MarshalText implements encoding.TextMarshaler.
func (t Text) MarshalText() ([]byte, error) { return []byte(plain.Text(string(t))), nil }

// Estimate goes into JSON as [mean, margin]. What is undefined is left off its end.
type Estimate results.Estimate

// MarshalJSON implements json.Marshaler.
func (e Estimate) MarshalJSON() ([]byte, error) {
	text := []byte{'['}
	if plain.Defined(e.Mean) {
		digits := 6
		if math.Abs(e.Mean) >= 1e6 {
			digits = 12
		}
		text = strconv.AppendFloat(text, e.Mean, 'g', digits, 64)
		if plain.Defined(e.Margin) {
			text = strconv.AppendFloat(append(text, ','), e.Margin, 'g', 3, 64)
		}
	}
	return append(text, ']'), nil
}
