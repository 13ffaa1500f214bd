package render

import (
	"bytes"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// writePDF writes one page with a point for each pixel. The letters that it uses are embedded,
// as publishers ask, and the same drawing and fonts always give the same bytes.
func (d *Drawing) writePDF(w io.Writer) error {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: d.Width, Ht: d.Height}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetTitle(pdfTitle(d.Title), true)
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

// origin is where the label's baseline starts, before an upright label is turned.
func (l Label) origin() Point {
	return Point{l.At.X - PDF.Measure(l.Text, l.Size)*float64(l.Anchor), l.At.Y + baseline*l.Size}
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
	at := l.origin()
	var b sfnt.Buffer
	foreign := func(r rune) bool { _, held := advance(&b, r); return !held }
	for text := PDF.spell(l.Text); text != ""; {
		n := strings.IndexFunc(text, foreign)
		if n < 0 {
			n = len(text)
		}
		if n > 0 {
			doc.Text(at.X, at.Y, text[:n])
		} else {
			var r rune
			r, n = utf8.DecodeRuneInString(text)
			doc.SetFillColor(l.Colour.RGB())
			machineFonts.outline(r).writePDF(doc, at, l.Size)
		}
		at.X, text = at.X+PDF.Measure(text[:n], l.Size), text[n:]
	}
}

// pen follows the curves of a glyph.
type pen interface {
	MoveTo(x, y float64)
	LineTo(x, y float64)
	CurveBezierCubicTo(x0, y0, x1, y1, x, y float64)
}

// writePDF fills the glyph with its origin at a point of the baseline.
func (o *outline) writePDF(doc *fpdf.Fpdf, origin Point, size float64) {
	if len(o.segments) > 0 {
		o.trace(doc, origin, size)
		doc.DrawPath("F")
	}
}

func (o *outline) trace(doc pen, origin Point, size float64) {
	var last Point
	for _, segment := range o.segments {
		var p [3]Point
		for i, arg := range segment.Args {
			p[i] = Point{origin.X + size*float64(arg.X)/float64(em), origin.Y + size*float64(arg.Y)/float64(em)}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			doc.MoveTo(p[0].X, p[0].Y)
			last = p[0]
		case sfnt.SegmentOpLineTo:
			doc.LineTo(p[0].X, p[0].Y)
			last = p[0]
		case sfnt.SegmentOpQuadTo:
			// PDF has only cubic curves. The equal cubic has its control points two thirds of the way from each
			// end to the quadratic's.
			doc.CurveBezierCubicTo((last.X+2*p[0].X)/3, (last.Y+2*p[0].Y)/3, (p[1].X+2*p[0].X)/3, (p[1].Y+2*p[0].Y)/3, p[1].X, p[1].Y)
			last = p[1]
		case sfnt.SegmentOpCubeTo:
			doc.CurveBezierCubicTo(p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
			last = p[2]
		}
	}
}

// pdfTitle is a title for the file's metadata, where the library can encode only characters up to U+FFFF.
func pdfTitle(title string) string {
	return strings.Map(func(r rune) rune {
		if r > 0xFFFF {
			return utf8.RuneError
		}
		return r
	}, plain.Text(title))
}
