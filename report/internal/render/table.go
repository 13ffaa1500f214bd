package render

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/results"
)

// Table is rows of cells, as many in each as there are columns.
type Table struct {
	Title, Caption string
	Columns        []Column
	Rows           [][]Cell
	// Folded hides the table on a page until its title is clicked.
	Folded bool
	// Prose says that the cells hold sentences. On a narrow screen they are then set one below another.
	Prose bool
}

// Column is a heading and its unit.
type Column struct {
	Name, Unit string
	// Words aligns the column to the left. Numbers are aligned to the right.
	Words bool
	// Colour, if set, puts a swatch before the name.
	Colour Colour
}

// Tone colours something as good or bad news. The text must say the same, for readers who cannot see the
// colour.
type Tone string

// The tones, which are also classes of the page's style sheet.
const (
	Good    Tone = "good"
	Bad     Tone = "bad"
	Caution Tone = "caution"
	Neutral Tone = "neutral"
)

// Cell is a text, and the margin of its interval. A terminal shows nothing else of it.
type Cell struct {
	Text, Margin string
	// Note is a line in small print under the text, and Link an address that the text leads to.
	Note, Link string
	Tone       Tone
	Strong     bool
	// Tint is the colour of the cell's background, in a pale shade.
	Tint Colour
	// Colour puts a swatch before the text or, with Bar, colours that.
	Colour Colour
	Bar    *Bar
}

// Bar is a value and its interval, each in percent of the cell's width.
type Bar struct{ Value, Low, Spread float64 }

// EstimateCell shows a mean and its margin to the same decimal.
func EstimateCell(e results.Estimate, decimals int) Cell {
	c := Cell{Text: plain.Fixed(e.Mean, decimals)}
	if plain.Defined(e.Margin) {
		c.Margin = "± " + plain.Fixed(e.Margin, decimals)
	}
	return c
}

// DifferenceCell is EstimateCell with the sign always shown.
func DifferenceCell(e results.Estimate, decimals int) Cell {
	c := EstimateCell(e, decimals)
	if e.Mean > 0 && strings.Trim(c.Text, "0.") != "" {
		c.Text = "+" + c.Text
	}
	return c
}

// String is the cell's text and margin.
func (c Cell) String() string { return strings.TrimSpace(c.Text + " " + c.Margin) }

// String is the table for a terminal: a line of names, one of units if there are any, and the rows.
func (t *Table) String() string {
	var names, units []string
	for _, c := range t.Columns {
		names, units = append(names, c.Name), append(units, c.Unit)
	}
	lines := [][]string{names}
	if strings.Join(units, "") != "" {
		lines = append(lines, units)
	}
	for _, row := range t.Rows {
		var line []string
		for _, cell := range row {
			line = append(line, cell.String())
		}
		lines = append(lines, line)
	}
	widths := make([]int, len(t.Columns))
	for _, line := range lines {
		for i := range line {
			line[i] = plain.Text(line[i])
			widths[i] = max(widths[i], uniseg.StringWidth(line[i]))
		}
	}
	var b strings.Builder
	for _, line := range lines {
		for i, text := range line {
			if pad := strings.Repeat(" ", widths[i]-uniseg.StringWidth(text)); t.Columns[i].Words {
				line[i] = text + pad
			} else {
				line[i] = pad + text
			}
		}
		b.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	return b.String()
}
