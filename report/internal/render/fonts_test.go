package render

import (
	"bytes"
	"compress/zlib"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// useFonts makes the given files the machine's only fonts, beside a damaged one.
func useFonts(t *testing.T, files ...string) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "NotoSansCJK-Regular.otf"), []byte("not a font"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if err := os.Symlink(file, filepath.Join(dir, filepath.Base(file))); err != nil {
			t.Skip("cannot link to a font:", err)
		}
	}
	before := machineFonts
	machineFonts = &fontLibrary{folders: func() []string { return []string{filepath.Join(dir, "absent"), dir} }}
	t.Cleanup(func() { machineFonts = before })
}

// drawNames writes a chart of the names. It returns the page's alerts and the PDF's drawing operators.
func drawNames(t *testing.T, names ...string) (alerts []Alert, operators string) {
	c := &Chart{Title: "names", Categories: names, Series: []Series{{Style: NthStyle(0), Samples: []Sample{{Y: 1}}}}}
	p, dir := &Page{Opening: []*Section{new(Section).Add(c)}}, t.TempDir()
	if err := p.WriteFigures(dir); err != nil {
		t.Fatal(err)
	}
	pdf, err := os.ReadFile(filepath.Join(dir, "names.pdf"))
	if err != nil {
		t.Fatal(err)
	}
	_, stream, _ := bytes.Cut(pdf, []byte("stream\n"))
	inflated, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(inflated)
	if err != nil {
		t.Fatal(err)
	}
	// Text is in UTF-16.
	return p.Notes, strings.ReplaceAll(string(text), "\x00", "")
}

func TestPDFsDrawChineseFromTheMachinesFonts(t *testing.T) {
	installed := fontFiles(fontFolders())
	// The first is a collection of TrueType fonts, and the second of CFF fonts.
	for _, name := range []string{"wqy-microhei.ttc", "NotoSansCJK-Regular.ttc"} {
		t.Run(name, func(t *testing.T) {
			i := slices.IndexFunc(installed, func(path string) bool { return filepath.Base(path) == name })
			if i < 0 {
				t.Skip("the font is not installed")
			}
			useFonts(t, installed[i])
			alerts, operators := drawNames(t, "北京 r1")
			if alerts != nil || strings.Contains(operators, "[U+") || !strings.Contains(operators, " r1") || !strings.Contains(operators, " c\n") {
				t.Errorf("got %v and:\n%s", alerts, operators)
			}
			// A Chinese character is as wide as the text's size, and 一 is one flat stroke above the baseline.
			if w := PDF.Measure("北京", 12); w != 24 {
				t.Errorf("two characters are %v wide", w)
			}
			if b := machineFonts.outline('一').segments.Bounds(); b.Max.Y >= 0 || b.Max.X-b.Min.X < 5*(b.Max.Y-b.Min.Y) {
				t.Errorf("the stroke's bounds are %v", b)
			}
		})
	}
}

func TestWhatAPDFCannotShowGetsANote(t *testing.T) {
	useFonts(t)
	alerts, operators := drawNames(t, "北", "א")
	if len(alerts) != 2 || !strings.HasPrefix(alerts[0].Text, "U+5317. No font") || !strings.HasPrefix(alerts[1].Text, "U+05D0. cachenet cannot") {
		t.Errorf("got %v", alerts)
	}
	if !strings.Contains(operators, "[U+5317]") {
		t.Errorf("got:\n%s", operators)
	}
}

func TestNoFontIsLookedForUnlessItIsNeeded(t *testing.T) {
	useFonts(t)
	machineFonts.folders = func() []string { t.Error("the font folders were searched"); return nil }
	if alerts, _ := drawNames(t, "Zürich – Αθήνα", "Москва ± …"); alerts != nil {
		t.Errorf("got %v", alerts)
	}
}
