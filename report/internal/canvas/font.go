package canvas

import (
	"fmt"
	"sort"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"github.com/cachenet/cachenet/report/internal/plain"
)

// Format is what a drawing will be written as. It decides how wide a text is.
type Format int

// An SVG leaves the letters to its viewer. A PDF carries a font, which has Latin, Greek and
// Cyrillic, and shows any other character by its number: [U+5317].
const (
	SVG Format = iota
	PDF
)

// Fonts is the CSS list of the fonts whose letters are as wide as those that texts are measured in.
const Fonts = "Arial,'Liberation Sans',Helvetica,sans-serif"

var typeface = sync.OnceValue(func() *sfnt.Font {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("the font in this program is damaged: " + err.Error())
	}
	return f
})

// advance is a character's width as a share of the size, and whether the font has it.
func advance(b *sfnt.Buffer, r rune) (width float64, held bool) {
	const em = 2048
	if glyph, err := typeface().GlyphIndex(b, r); err == nil && glyph != 0 && r <= 0xFFFF {
		if w, err := typeface().GlyphAdvance(b, glyph, fixed.Int26_6(em), font.HintingNone); err == nil {
			return float64(w) / em, true
		}
	}
	return 1.05, false
}

// spell is the text that a viewer is given.
func (f Format) spell(text string) string {
	text = plain.Text(text)
	if f == SVG {
		return text
	}
	var out strings.Builder
	var b sfnt.Buffer
	for _, r := range norm.NFC.String(text) {
		// The PDF writer cannot order letters from right to left.
		if _, held := advance(&b, r); held && (r < 0x590 || r > 0x8FF) {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "[%U]", r)
		}
	}
	return out.String()
}

// Measure is the width of a text in pixels.
func (f Format) Measure(text string, size float64) float64 {
	var b sfnt.Buffer
	var sum float64
	for _, r := range f.spell(text) {
		w, _ := advance(&b, r)
		sum += w
	}
	return sum * size
}

// Fit shortens a text to a width. It cuts the middle out, because names often differ only at the end.
func (f Format) Fit(text string, size, width float64) string {
	if f.Measure(text, size) <= width {
		return text
	}
	runes := []rune(text)
	keep := func(n int) string { return string(runes[:(n+1)/2]) + "…" + string(runes[len(runes)-n/2:]) }
	tooMany := sort.Search(len(runes), func(n int) bool { return f.Measure(keep(n), size) > width })
	return keep(max(0, tooMany-1))
}

// Bounds is the top left and the bottom right corner of a label.
func (f Format) Bounds(l Label) (from, to Point) {
	w, half := f.Measure(l.Text, l.Size), l.Size/2
	before := w * float64(l.Anchor)
	if l.Upright {
		return Point{l.At.X - half, l.At.Y + before - w}, Point{l.At.X + half, l.At.Y + before}
	}
	return Point{l.At.X - before, l.At.Y - half}, Point{l.At.X - before + w, l.At.Y + half}
}
