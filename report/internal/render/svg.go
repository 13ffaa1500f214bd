package render

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
)

// Write writes the drawing in its Format.
func (d *Drawing) Write(w io.Writer) error {
	switch d.Format {
	case PDF:
		return d.atResolution(72).writePDF(w)
	case PNG:
		return d.atResolution(pngResolution).writePNG(w)
	default:
		_, err := w.Write(d.SVG())
		return err
	}
}

// SVG is the drawing with its texts escaped. It may stand alone or inside a page.
func (d *Drawing) SVG() []byte {
	var b bytes.Buffer
	width, height := pixels(d.Width), pixels(d.Height)
	if d.PrintWidth > 0 {
		width, height = pixels(d.PrintWidth)+"mm", pixels(d.PrintWidth*d.Height/d.Width)+"mm"
	}
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s %s" role="img" aria-label="%s"`,
		width, height, pixels(d.Width), pixels(d.Height), escape(d.Title))
	fmt.Fprintf(&b, ` font-family="%s" fill="none" stroke-linejoin="round"><rect width="100%%" height="100%%" fill="#fff"/>`+"\n", Fonts)
	for _, s := range d.shapes {
		s.writeSVG(&b)
	}
	for _, l := range d.Labels {
		l.writeSVG(&b)
	}
	b.WriteString("</svg>\n")
	return b.Bytes()
}

func pixels(v float64) string { return strconv.FormatFloat(math.Round(v*10)/10, 'f', -1, 64) }

func escape(text string) string { return html.EscapeString(SVG.spell(text)) }

func attribute(b *bytes.Buffer, wanted bool, name, value string) {
	if wanted {
		b.WriteString(" " + name + `="` + value + `"`)
	}
}

func (s shape) writeSVG(b *bytes.Buffer) {
	tag := "path"
	if s.radius > 0 {
		tag = "circle"
		fmt.Fprintf(b, `<circle cx="%s" cy="%s" r="%s"`, pixels(s.points[0].X), pixels(s.points[0].Y), pixels(s.radius))
	} else {
		b.WriteString(`<path d="M`)
		for i, p := range s.points {
			if i > 0 {
				b.WriteByte(' ')
			}
			b.WriteString(pixels(p.X) + "," + pixels(p.Y))
		}
		if s.Fill != 0 {
			b.WriteByte('Z')
		}
		b.WriteByte('"')
	}
	var dashes string
	for _, length := range s.Dash {
		dashes += " " + pixels(length)
	}
	attribute(b, s.Fill != 0, "fill", s.Fill.String())
	attribute(b, s.Stroke != 0, "stroke", s.Stroke.String())
	attribute(b, s.Stroke != 0 && s.Width != 1, "stroke-width", pixels(s.Width))
	attribute(b, dashes != "", "stroke-dasharray", dashes)
	attribute(b, s.Fade > 0, "opacity", strconv.FormatFloat(1-s.Fade, 'f', 2, 64))
	attribute(b, s.Class != "", "class", s.Class)
	if s.Tip == "" {
		b.WriteString("/>\n")
	} else {
		fmt.Fprintf(b, "><title>%s</title></%s>\n", escape(s.Tip), tag)
	}
}

func (l Label) writeSVG(b *bytes.Buffer) {
	fmt.Fprintf(b, `<text x="%s" y="%s" font-size="%s" fill="%s"`, pixels(l.At.X), pixels(l.At.Y+baseline*l.Size), pixels(l.Size), l.Colour)
	attribute(b, l.Anchor == Middle, "text-anchor", "middle")
	attribute(b, l.Anchor == End, "text-anchor", "end")
	attribute(b, l.Upright, "transform", "rotate(-90 "+pixels(l.At.X)+" "+pixels(l.At.Y)+")")
	attribute(b, l.Class != "", "class", l.Class)
	if l.Halo {
		b.WriteString(` stroke="#fff" stroke-width="3" paint-order="stroke"`)
	}
	b.WriteString(">" + escape(l.Text) + "</text>\n")
}
