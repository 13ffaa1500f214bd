package render

import (
	"bytes"
	"io"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// writePDF writes one page with a point for each pixel. The letters that it uses are embedded,
// as publishers ask, and the same drawing always gives the same bytes.
func (d *Drawing) writePDF(w io.Writer) error {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: d.Width, Ht: d.Height}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetTitle(PDF.spell(d.Title), true)
	// The library pads the font's tables in place, and figures are written side by side.
	doc.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
	doc.SetFont("sans", "", 12)
	doc.SetAutoPageBreak(false, 0)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	for _, s := range d.shapes {
		s.writePDF(doc)
	}
	doc.SetAlpha(1, "Normal")
	doc.SetDashPattern(nil, 0)
	for _, l := range d.Labels {
		l.writePDF(doc)
	}
	return doc.Output(w)
}

func (s shape) writePDF(doc *fpdf.Fpdf) {
	var style string
	if s.Fill != 0 {
		style = "F"
		doc.SetFillColor(s.Fill.RGB())
	}
	if s.Stroke != 0 {
		style += "D"
		doc.SetDrawColor(s.Stroke.RGB())
		doc.SetLineWidth(s.Width)
		doc.SetDashPattern(s.Dash, 0)
	}
	if alpha, _ := doc.GetAlpha(); alpha != 1-s.Fade {
		doc.SetAlpha(1-s.Fade, "Normal")
	}
	first := s.points[0]
	if s.radius > 0 {
		doc.Circle(first.X, first.Y, s.radius, style)
		return
	}
	doc.MoveTo(first.X, first.Y)
	for _, p := range s.points[1:] {
		doc.LineTo(p.X, p.Y)
	}
	if s.Fill != 0 {
		doc.ClosePath()
	}
	doc.DrawPath(style)
}

func (l Label) writePDF(doc *fpdf.Fpdf) {
	if l.Halo {
		from, to := PDF.Bounds(l)
		doc.SetFillColor(White.RGB())
		doc.SetAlpha(0.75, "Normal")
		doc.Rect(from.X, from.Y, to.X-from.X, to.Y-from.Y, "F")
		doc.SetAlpha(1, "Normal")
	}
	doc.SetFontSize(l.Size)
	doc.SetTextColor(l.Colour.RGB())
	if l.Upright {
		doc.TransformBegin()
		doc.TransformRotate(90, l.At.X, l.At.Y)
		defer doc.TransformEnd()
	}
	doc.Text(l.At.X-PDF.Measure(l.Text, l.Size)*float64(l.Anchor), l.At.Y+baseline*l.Size, PDF.spell(l.Text))
}
