package render

import (
	"math"
	"slices"
)

// ChartGrid is charts side by side, on shared axes and under one legend. A grid of one panel is drawn as that chart.
type ChartGrid struct {
	// Name is what the grid's files are named after.
	Name, Title, Caption string
	// Panels are tidy charts of one kind, with the same axes and Extra columns. Their titles head them.
	Panels []*Chart
	// Footnotes take the place of the panels' own, if there are several panels.
	Footnotes []string
}

// Draw lays the grid out for a format: an SVG for the screen, and the others for both columns of a paper.
func (g *ChartGrid) Draw(format Format) *Drawing {
	switch {
	case len(g.Panels) == 1:
		d := g.Panels[0].Draw(format)
		d.Title = g.Title
		return d
	case format == SVG:
		return g.draw(&Drawing{Title: g.Title, Width: 2 * chartWidth}, 0)
	}
	return g.DrawAt(format, Size{Width: PageWidth})
}

// DrawAt lays the grid out for print. The size's height is that of each panel.
func (g *ChartGrid) DrawAt(format Format, size Size) *Drawing {
	if len(g.Panels) == 1 {
		d := g.Panels[0].DrawAt(format, size)
		d.Title = g.Title
		return d
	}
	return g.draw(newPrinted(format, g.Title, size.Width), size.Height*pixelsPerMM)
}

func (g *ChartGrid) draw(d *Drawing, height float64) *Drawing {
	legend := *g.Panels[0]
	legend.Series = nil
	for _, panel := range g.Panels {
		for _, s := range panel.Series {
			if !slices.ContainsFunc(legend.Series, func(known Series) bool { return known.Name == s.Name }) {
				legend.Series = append(legend.Series, s)
			}
		}
	}
	top := legend.drawLegend(d)
	left, narrowest, below := float64(lineHeight), 148.0, legend.X.Label
	if legend.rows() {
		left, narrowest, below = 0, 260, legend.Y.Label
	}
	// The rows are filled evenly: four panels go two by two rather than three and one.
	n := float64(len(g.Panels))
	rows := math.Ceil(n / max(1, math.Floor((d.Width-left)/narrowest)))
	columns := math.Ceil(n / rows)
	width := (d.Width - left) / columns

	d.Height = top
	for row := range slices.Chunk(g.onSharedAxes(), int(columns)) {
		y, lines := d.Height, 0
		for _, panel := range row {
			lines = max(lines, len(d.Format.wrap(panel.Title, textSize, width-8)))
		}
		for i, panel := range row {
			part := &Drawing{Format: d.Format, Width: width}
			part.nameBelow(panel.Title, 20, width)
			panel.drawPlot(part, float64(lineHeight*lines)-2, height)
			d.place(part, Point{left + float64(i)*width, y}, 1)
			d.Height = max(d.Height, y+part.Height)
		}
	}
	if !legend.rows() {
		d.nameAtLeft(legend.Y.Label, top+10, d.Height-10)
	}
	d.nameBelow(below, left, d.Width)
	d.footnotes(g.Footnotes)
	return d
}

// onSharedAxes returns copies of the panels whose axes span the values of all, and have no names.
func (g *ChartGrid) onSharedAxes() []*Chart {
	all := *g.Panels[0]
	all.Series = nil
	for _, panel := range g.Panels {
		all.Series = append(all.Series, panel.Series...)
	}
	x, y := all.lineScales()
	if all.rows() {
		y = all.rowScale()
	}
	panels := make([]*Chart, len(g.Panels))
	for i, panel := range g.Panels {
		c := *panel
		c.X.Label, c.X.Min, c.X.Max = "", &x.low, &x.high
		c.Y.Label, c.Y.Min, c.Y.Max, c.Y.Ticks = "", &y.low, &y.high, y.ticks
		panels[i] = &c
	}
	return panels
}

// Data is the panels' data as one table. If there are several, its last column names the panel.
func (g *ChartGrid) Data() [][]string {
	if len(g.Panels) == 1 {
		return g.Panels[0].Data()
	}
	rows := [][]string{append(g.Panels[0].Data()[0], "panel")}
	for _, panel := range g.Panels {
		for _, row := range panel.Data()[1:] {
			rows = append(rows, append(row, panel.Title))
		}
	}
	return rows
}
