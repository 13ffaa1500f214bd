package render

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTicksAreRound(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      []string
	}{
		{Axis{}, 0, 38.4, []string{"0", "10", "20", "30", "40"}},
		{Axis{}, 0.1, 0.31, []string{"0.10", "0.15", "0.20", "0.25", "0.30", "0.35"}},
		{Axis{}, -2, 25000, []string{"-5,000", "0", "5,000", "10,000", "15,000", "20,000", "25,000"}},
		{Axis{Whole: true}, 1, 2, []string{"1", "2"}},
		{Axis{Log: true}, 0.09, 2500, []string{"0.01", "0.1", "1", "10", "100", "1,000", "10k"}},
	} {
		var got []string
		for _, tick := range c.axis.scale(c.low, c.high, true).ticks {
			got = append(got, tick.Label)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v to %v: got %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestAnyValuesGiveADrawing(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 100), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1), math.Inf(-1)}))
	rapid.Check(t, func(t *rapid.T) {
		c := Chart{X: Axis{Log: rapid.Bool().Draw(t, "log x")}, Y: Axis{Log: rapid.Bool().Draw(t, "log y")}, Stacked: rapid.Bool().Draw(t, "stacked")}
		n := rapid.IntRange(1, 20).Draw(t, "samples")
		if rapid.Bool().Draw(t, "rows") {
			c.Categories = make([]string, n)
		}
		for i := range rapid.IntRange(1, 3).Draw(t, "series") {
			s := Series{Style: NthStyle(i)}
			for j := range n {
				sample := Sample{X: float64(j), Y: number.Draw(t, "y"), Margin: number.Draw(t, "margin")}
				if !c.rows() {
					sample.X = number.Draw(t, "x")
				}
				s.Samples = append(s.Samples, sample)
			}
			c.Series = append(c.Series, s)
		}
		if !c.Tidy() {
			return
		}
		if svg := c.Draw(SVG).SVG(); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Fatalf("got %s", svg)
		}
		if _, err := c.Live(); err != nil {
			t.Fatal(err)
		}
	})
}

func TestBandsThatWouldSwampAChartAreLeftOut(t *testing.T) {
	for margin, want := range map[float64]bool{1: true, 30: false} {
		line := Series{Style: NthStyle(0)}
		for i := range 50 {
			line.Samples = append(line.Samples, Sample{X: float64(i), Y: float64(i), Margin: margin})
		}
		c := Chart{Series: []Series{line}}
		if got := bytes.Contains(c.Draw(SVG).SVG(), []byte("opacity")); got != want {
			t.Errorf("with a margin of %v, a band is drawn: %v", margin, got)
		}
	}
}

func TestAnErrorBarThatTheAxisCutsOffHasNoCap(t *testing.T) {
	var d Drawing
	x, y := scale{high: 100, end: 100}, scale{high: 20, start: 200}
	Series{Samples: []Sample{{X: 50, Y: 15, Margin: 10}}}.drawErrorBars(&d, x, y, 0.5)
	want := []Point{{50, 0}, {50, 0}, {50, 0}, {50, 150}, {47, 150}, {53, 150}}
	if got := d.shapes[0].points; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTwentySeriesHaveStylesOfTheirOwn(t *testing.T) {
	for i := range 20 {
		for j := range i {
			if a, b := NthStyle(i), NthStyle(j); a.Colour == b.Colour && (a.marker == b.marker || slices.Equal(a.dash, b.dash)) {
				t.Errorf("series %d and %d look alike", i, j)
			}
		}
	}
}
