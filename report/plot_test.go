package report

import (
	"bytes"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/testenv"
)

var highAlpha = []Condition{{Key: "workload.alpha", Value: "1"}}

// plotFile returns the content of a plot's file.
func plotFile(t *testing.T, r *Results, name string, o PlotOptions) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	_, err := r.Plot(path, o)
	must(t, err)
	return content(t, path)
}

// found lists the first group of each match.
func found(text, pattern string) []string {
	var groups []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return v
}

func TestAPlotHasTheChosenRuns(t *testing.T) {
	r := twoKeys()
	for i := range r.Runs[4].Timeline {
		interval := &r.Runs[4].Timeline[i]
		interval.Bytes, interval.ByteHitRatio, interval.GoodputBPS = int64(100+200*(i%2)), new(0.1+0.4*float64(i%2)), new(2e6)
	}
	one := []Condition{highAlpha[0], {Key: "cache.total", Value: "1%"}}
	for _, c := range []struct {
		o          PlotOptions
		has, lacks string
	}{
		{PlotOptions{Y: "hit_ratio", Where: highAlpha}, "lce,2%,31.1", "lce,2%,21"},
		{PlotOptions{Y: "hit_ratio", X: "workload.alpha", Where: []Condition{{"cache.total", "4%"}, {"label", "lcd"}}}, "lcd,0.6,25.1", "lce"},
		{PlotOptions{Y: "hit_ratio", Where: append([]Condition{{"cache.total", "4%"}}, one...), Renames: []Rename{{"lce", "LRU"}}}, "LRU,4%,32.1", "2%"},
		{PlotOptions{Y: "mean_hops", Where: one}, "Mean hops,lcd,3.458", "%,"},
		// A bin has 10 of 100 bytes and 150 of 300.
		{PlotOptions{Y: "byte_hit_ratio", X: "time", Where: one}, "lce,1,40,", "lcd"},
		{PlotOptions{Y: "requests", X: "time", Where: one}, "lcd,1,1000,", "%,"},
	} {
		g, _, err := r.plotted(c.o)
		must(t, err)
		_, rows, _ := strings.Cut(csvOf(t, g.Panels[0]), "\n")
		holds(t, rows, c.has)
		lacks(t, rows, c.lacks)
	}
}

func TestAPlotHasItsWidthAndLegibleText(t *testing.T) {
	r := twoKeys()
	omit(&r.Runs[4], 10, 0)
	for _, width := range []float64{50, 85, 178} {
		o := PlotOptions{Y: "latency_ms_mean", X: "cache.total", Panels: []string{"workload.alpha"}, WidthMM: width}
		svg := plotFile(t, r, "a.svg", o)
		holds(t, svg, `width="`+strconv.Itoa(int(width))+`mm"`, "Zipf exponent: 1.0", "Leaves out failed")
		pointsPerUnit := width / 25.4 * 72 / number(t, found(svg, `viewBox="0 0 (\S+)`)[0])
		for _, size := range found(svg, `font-size="(.*?)"`) {
			if points := number(t, size) * pointsPerUnit; points < 8 || points > 9.1 {
				t.Errorf("at %v mm a text has %v points", width, points)
			}
		}
		testenv.Near(t, "the PDF's width", number(t, found(plotFile(t, r, "a.PDF", o), `MediaBox \[0 0 (\S+)`)[0]), width/25.4*72, 0.01)
	}
}

func TestAPNGHas300DotsPerInch(t *testing.T) {
	file := []byte(plotFile(t, twoKeys(), "a.png", PlotOptions{Y: "hit_ratio", Where: highAlpha, WidthMM: 50.8}))
	image, err := png.Decode(bytes.NewReader(file))
	must(t, err)
	// 11,811 dots per metre.
	if image.Bounds().Dx() != 600 || !bytes.Contains(file, []byte("pHYs\x00\x00\x2e\x23\x00\x00\x2e\x23\x01")) {
		t.Errorf("the image is %v, or does not give its resolution", image.Bounds())
	}
	dots := map[[3]uint32]int{}
	for y := range image.Bounds().Dy() {
		for x := range 600 {
			r, g, b, _ := image.At(x, y).RGBA()
			dots[[3]uint32{r >> 8, g >> 8, b >> 8}]++
		}
	}
	if lce, lcd, text := dots[[3]uint32{0, 0x72, 0xb2}], dots[[3]uint32{0xe6, 0x9f, 0}], dots[[3]uint32{0x1c, 0x24, 0x30}]; min(lce, lcd, text) < 1000 {
		t.Errorf("lce has %d dots, lcd %d and the text %d", lce, lcd, text)
	}
}

func TestAPlotSurvivesGreyPrint(t *testing.T) {
	p := ordinary()
	p.labels, p.sizes = strings.Fields("lce lcd a b c d e"), []Value{"10", "20"}
	for _, mono := range []bool{false, true} {
		svg, dashes, coloured := plotFile(t, p.results(), "a.svg", PlotOptions{Y: "hit_ratio", Mono: mono}), map[string]bool{}, false
		for _, dash := range found(svg, `stroke-width="1.8"(.*)/>`) {
			dashes[dash] = true
		}
		for _, c := range found(svg, `"#(\w{6})"`) {
			coloured = coloured || c[:2] != c[2:4] || c[:2] != c[4:]
		}
		// An error bar is a path of six points.
		if bars := len(found(svg, `d="M((?:[\d.,]+ ){5}[\d.,]+)"`)); len(dashes) != 7 || coloured == mono || bars != 14 {
			t.Errorf("mono %v: %d kinds of line, %d error bars, coloured %v", mono, len(dashes), bars, coloured)
		}
	}
}

// The hit ratios of lce are 30.1, 31.1 and 32.1, at evenly spaced places. The line must end where it leaves the
// range, and not run along its edge.
func TestARangeCutsALineOff(t *testing.T) {
	svg := plotFile(t, twoKeys(), "a.svg", PlotOptions{Y: "hit_ratio", Where: []Condition{highAlpha[0], {"policy", "lce"}, {"label", "lce"}},
		XAxis: PlotAxis{Scale: "log", Label: "Size"}, YAxis: PlotAxis{Min: "30", Max: "31.6", Label: "Hits"}})
	holds(t, svg, ">Hits<", ">30.0<", ">31.5<", ">Size<")
	line := found(strings.ReplaceAll(found(svg, `d="M(.*?)".*width="1.8"`)[1], ",", " "), `(\S+)`)
	step := number(t, line[2]) - number(t, line[0])
	if last := number(t, line[4]) - number(t, line[2]); math.Abs(last-step/2) > 0.3 || strings.Count(svg, "<circle") != 3 {
		t.Errorf("the line is %v, and should have two markers besides the legend's:\n%s", line, svg)
	}
}

func TestAMistakenPlotIsRefusedWithTheChoices(t *testing.T) {
	fine := func(change func(*PlotOptions)) PlotOptions {
		o := PlotOptions{Y: "hit_ratio", X: "cache.total", Where: highAlpha}
		change(&o)
		return o
	}
	for want, o := range map[string]PlotOptions{
		`did you mean "hit_ratio"? The choices are these columns`: fine(func(o *PlotOptions) { o.Y = "hitratio" }),
		"goodput_bps, fairness":                                   fine(func(o *PlotOptions) { o.Y = "" }),
		"no value of fairness":                                    fine(func(o *PlotOptions) { o.Y = "fairness" }),
		"cache.total, workload.alpha, time":                       fine(func(o *PlotOptions) { o.X = "size" }),
		"leaves workload.alpha (0.6, 1.0) open":                   fine(func(o *PlotOptions) { o.Where = nil }),
		"leaves cache.total (1%, 2%, 4%) open":                    fine(func(o *PlotOptions) { o.X = "time" }),
		"put one key on the axis":                                 {Y: "hit_ratio"},
		"workload.alpha=2; the choices are 0.6, 1.0":              fine(func(o *PlotOptions) { o.Where = []Condition{{"workload.alpha", "2"}} }),
		`unknown key "alpha"`:                                     fine(func(o *PlotOptions) { o.Where = []Condition{{"alpha", "1"}} }),
		"against time, the choices are hit_ratio":                 fine(func(o *PlotOptions) { o.Y, o.X, o.Panels = "evictions", "time", []string{"cache.total"} }),
		"do not record byte_hit_ratio over time":                  fine(func(o *PlotOptions) { o.Y, o.X, o.Panels = "byte_hit_ratio", "time", []string{"cache.total"} }),
		"both name cache.total":                                   fine(func(o *PlotOptions) { o.Panels = []string{"cache.total"} }),
		"as in 1%..10%":                                           fine(func(o *PlotOptions) { o.XAxis.Max = "3" }),
		"5 is not below 1":                                        fine(func(o *PlotOptions) { o.YAxis = PlotAxis{Min: "5", Max: "1"} }),
		"cannot reach 0":                                          fine(func(o *PlotOptions) { o.YAxis = PlotAxis{Min: "0", Scale: "log"} }),
		"nothing to draw":                                         fine(func(o *PlotOptions) { o.XAxis.Min = "50%" }),
		"no value of hit_ratio lies":                              fine(func(o *PlotOptions) { o.YAxis = PlotAxis{Min: "0", Max: "1"} }),
		"40mm to 500mm":                                           fine(func(o *PlotOptions) { o.WidthMM = 5 }),
		`both be called "lcd"`:                                    fine(func(o *PlotOptions) { o.Renames = []Rename{{"lce", "lcd"}} }),
	} {
		path := filepath.Join(t.TempDir(), "a.pdf")
		_, err := twoKeys().Plot(path, o)
		if _, absent := os.Stat(path); !badinput.Is(err) || !strings.Contains(err.Error(), want) || absent == nil {
			t.Errorf("got %v, want %q and no file", err, want)
		}
	}
}
