package render

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/sfnt"
)

// pngResolution is in dots per inch. It is what publishers ask for.
const pngResolution = 300

// writePNG writes an image with a dot for each pixel of the drawing.
func (d *Drawing) writePNG(w io.Writer) error {
	canvas := gg.NewContext(int(math.Round(d.Width)), int(math.Ceil(d.Height)))
	setColour(canvas, White, 0)
	canvas.Clear()
	canvas.SetLineCapButt()
	for _, s := range d.shapes {
		s.writePNG(canvas)
	}
	for _, l := range d.Labels {
		l.writePNG(canvas)
	}
	var image bytes.Buffer
	if err := canvas.EncodePNG(&image); err != nil {
		return err
	}
	_, err := w.Write(withResolution(image.Bytes()))
	return err
}

// withResolution adds the pHYs chunk, from which a document takes the image's size on paper. Package png
// writes none.
func withResolution(image []byte) []byte {
	const afterHeader, inMetres = 33, 1
	perMetre := uint32(math.Round(pngResolution / 0.0254))
	word := binary.BigEndian.AppendUint32
	chunk := append(word(word([]byte("pHYs"), perMetre), perMetre), inMetres)
	return slices.Concat(image[:afterHeader], word(nil, uint32(len(chunk)-4)), word(chunk, crc32.ChecksumIEEE(chunk)), image[afterHeader:])
}

func setColour(canvas *gg.Context, c Colour, fade float64) {
	r, g, b := c.RGB()
	canvas.SetRGBA255(r, g, b, int(255*(1-fade)))
}

func (s shape) writePNG(canvas *gg.Context) {
	defer canvas.ClearPath()
	if s.radius > 0 {
		canvas.DrawCircle(s.points[0].X, s.points[0].Y, s.radius)
	} else {
		for _, p := range s.points {
			canvas.LineTo(p.X, p.Y)
		}
	}
	if s.Fill != 0 {
		canvas.ClosePath()
		setColour(canvas, s.Fill, s.Fade)
		canvas.FillPreserve()
	}
	if s.Stroke != 0 {
		setColour(canvas, s.Stroke, s.Fade)
		canvas.SetLineWidth(s.Width)
		canvas.SetDash(s.Dash...)
		canvas.Stroke()
	}
}

// canvasPen lets a glyph be traced on a canvas.
type canvasPen struct{ *gg.Context }

func (p canvasPen) CurveBezierCubicTo(x0, y0, x1, y1, x, y float64) { p.CubicTo(x0, y0, x1, y1, x, y) }

func (l Label) writePNG(canvas *gg.Context) {
	if l.Halo {
		from, to := PNG.Bounds(l)
		setColour(canvas, White, 0.25)
		canvas.DrawRectangle(from.X, from.Y, to.X-from.X, to.Y-from.Y)
		canvas.Fill()
	}
	canvas.Push()
	defer canvas.Pop()
	if l.Upright {
		canvas.RotateAbout(-math.Pi/2, l.At.X, l.At.Y)
	}
	at := l.origin()
	for _, r := range PNG.spell(l.Text) {
		glyph := loadOutline([]*sfnt.Font{typeface()}, r)
		if glyph == nil {
			glyph = machineFonts.outline(r)
		}
		if glyph != nil {
			glyph.trace(canvasPen{canvas}, at, l.Size)
		}
		at.X += PNG.Measure(string(r), l.Size)
	}
	setColour(canvas, l.Colour, 0)
	canvas.Fill()
}
