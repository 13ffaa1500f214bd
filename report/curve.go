package report

import (
	"math"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// Curve is [results.Curve] with methods that draw it. A pointer to either converts to the other.
type Curve results.Curve

// CurveFile is the file in which [Curve.Write] lists every point.
const CurveFile = "curve.csv"

func (c *Curve) inBytes() bool { return c.Unit == "bytes" }

func (c *Curve) formatSize(size int64) string { return formatSize(size, c.inBytes(), "object") }

// at returns the points at some factors of each power of ten, and the last point. It leaves out sizes
// below a millionth of that, and those that never hit.
func (c *Curve) at(factors ...float64) (points []results.CurvePoint) {
	last := c.Points[len(c.Points)-1]
	for power := 1.0; power < float64(last.Size); power *= 10 {
		for _, factor := range factors {
			if size := int64(math.Round(factor * power)); size >= max(c.Points[0].Size, last.Size/1e6) && size < last.Size {
				points = append(points, (*results.Curve)(c).At(size))
			}
		}
	}
	return append(slices.Compact(points), last)
}

// meaning says how far the curve can be trusted.
func (c *Curve) meaning() []string {
	text := []string{"One LRU cache starts empty and serves one request at a time. Beyond the last size, the hit ratios rise no further."}
	if c.Resized {
		text = append(text, "Some objects change size. The curve takes each at its latest size, while a cache keeps the size that it stored, so all figures are estimates.")
	}
	if c.ExactFrom > c.Points[0].Size {
		text = append(text, "Below "+c.formatSize(c.ExactFrom)+", the size of the largest object, the figures are lower bounds: "+
			"the curve lets an object that does not fit empty the cache, while a real cache passes it on.")
	}
	return text
}

func (c *Curve) table() *render.Table {
	t := &render.Table{Title: "LRU by cache size", Columns: []render.Column{{Name: "Cache size"}, {Name: "Hit ratio", Unit: "%"}}}
	if c.inBytes() {
		t.Columns = append(t.Columns, render.Column{Name: "Byte hit ratio", Unit: "%"})
	}
	for _, p := range c.at(1, 2, 5) {
		bound := ""
		if p.Size < c.ExactFrom {
			bound = "≥ "
		}
		row := []render.Cell{{Text: c.formatSize(p.Size)}, {Text: bound + plain.Fixed(100*p.HitRatio, 2)}, {Text: bound + plain.Fixed(100*p.ByteHitRatio, 2)}}
		t.Rows = append(t.Rows, row[:len(t.Columns)])
	}
	return t
}

const noCurve = "No object is requested twice, so no cache has a hit."

// Table is the curve at round sizes, and what it means, for a terminal.
func (c *Curve) Table() string {
	if len(c.Points) == 0 {
		return noCurve + "\n"
	}
	text := c.table().String() + "\n"
	for _, line := range c.meaning() {
		text += line + "\n"
	}
	return text
}

func (c *Curve) section() *render.Section {
	s := &render.Section{Title: "Hit ratio by cache size"}
	if len(c.Points) == 0 {
		s.Answer = noCurve
		return s
	}
	x, unit := sizeAxis("Cache size", c.Points[len(c.Points)-1].Size, c.inBytes(), "objects")
	hits, bytes := render.Series{Name: "hit ratio", Style: render.NthStyle(0)}, render.Series{Name: "byte hit ratio", Style: render.NthStyle(1)}
	for _, p := range c.at(1, 1.3, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8) {
		hits.Samples = append(hits.Samples, render.Sample{X: float64(p.Size) / unit, Y: 100 * p.HitRatio, Margin: math.NaN()})
		if c.inBytes() {
			bytes.Samples = append(bytes.Samples, render.Sample{X: float64(p.Size) / unit, Y: 100 * p.ByteHitRatio, Margin: math.NaN()})
		}
	}
	s.Text, s.Tables = c.meaning(), []*render.Table{c.table()}
	return s.Add(&render.Chart{
		Name: "lru-curve", Title: "LRU by cache size", X: x, Y: render.Axis{Label: "Hit ratio (%)"},
		Series: []render.Series{hits, bytes}, Footnotes: c.meaning()[1:],
	})
}

// Write writes curve.csv, figures/ and report.html into dir, which must exist. It replaces existing
// files. title names the trace.
func (c *Curve) Write(dir, title string, o Options) error {
	rows := [][]string{{c.Unit, "hit_ratio", "byte_hit_ratio"}}
	for _, p := range c.Points {
		rows = append(rows, []string{strconv.FormatInt(p.Size, 10), plain.Exact(p.HitRatio), plain.Exact(p.ByteHitRatio)})
	}
	if err := render.WriteCSV(filepath.Join(dir, CurveFile), rows); err != nil {
		return err
	}
	return writePage(dir, &render.Page{Title: title, Opening: []*render.Section{c.section()}}, o)
}
