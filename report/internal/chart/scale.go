package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/report/internal/canvas"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// scale maps the values from low to high onto the pixels from start to end.
type scale struct {
	low, high  float64
	log        bool
	ticks      []Tick
	start, end float64
}

// pixel is where a value lies. One beyond the scale, as the end of an error bar can be, lies at its edge.
func (s scale) pixel(v float64) float64 {
	v = min(max(v, s.low), s.high)
	share := (v - s.low) / (s.high - s.low)
	if s.log {
		share = math.Log(v/s.low) / math.Log(s.high/s.low)
	}
	return s.start + share*(s.end-s.start)
}

// capped is where an axis must reach, given the highest end of an error bar and the highest value.
// An error bar does not take an axis of percentages past 100.
func (a Axis) capped(end, value float64) float64 {
	if value <= 100 && strings.Contains(a.Label, "(%") {
		return min(end, 100)
	}
	return end
}

// scale spans the values from low to high. If round, it goes on to the next tick either way.
func (a Axis) scale(low, high float64, round bool) scale {
	if high-low <= 1e-9*max(math.Abs(low), math.Abs(high), 1e-90) {
		switch {
		case a.Log:
			low, high = low/2, high*2
		case math.Abs(low) < 1e-90:
			low, high = 0, 1
		default:
			low, high = low-math.Abs(low)/2, high+math.Abs(high)/2
		}
	}
	s := scale{low: low, high: high, log: a.Log}
	var places []float64
	if a.Log {
		places = logTicks(low, high)
	} else {
		places = linearTicks(low, high, a.Whole)
	}
	if round {
		s.low, s.high = places[0], places[len(places)-1]
	}
	ticks := a.Ticks
	if ticks == nil {
		for _, at := range places {
			ticks = append(ticks, Tick{at, tickLabel(at, places[1]-places[0], a.Log)})
		}
	}
	s.ticks = slices.DeleteFunc(slices.Clone(ticks), func(t Tick) bool { return t.At < s.low || t.At > s.high })
	return s
}

// linearTicks is two or more round numbers that enclose low and high.
func linearTicks(low, high float64, whole bool) []float64 {
	const most = 6
	power := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
	step := power * 10
	for _, factor := range []float64{5, 2, 1} {
		if (high-low)/(factor*power) <= most {
			step = factor * power
		}
	}
	if whole {
		step = max(step, 1)
	}
	var ticks []float64
	for n := math.Floor(low/step + 1e-9); len(ticks) < 2 || ticks[len(ticks)-1] < high-step*1e-9; n++ {
		ticks = append(ticks, tidy(n*step))
	}
	return ticks
}

// logTicks is round numbers that enclose low and high: powers of ten, and more where those are few.
func logTicks(low, high float64) []float64 {
	first, last := math.Floor(math.Log10(low)), math.Ceil(math.Log10(high))
	factors, stride := []float64{1}, math.Ceil((last-first)/7)
	if high/low < 300 {
		factors, stride = []float64{1, 2, 5}, 1
	}
	var ticks []float64
	for power := first; ; power += stride {
		for _, factor := range factors {
			at := tidy(factor * math.Pow(10, power))
			if at <= low {
				ticks = ticks[:0]
			}
			if ticks = append(ticks, at); at >= high && len(ticks) > 1 {
				return ticks
			}
		}
	}
}

// tidy removes the error of arithmetic from a round number.
func tidy(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 13, 64), 64)
	return v
}

func tickLabel(at, step float64, log bool) string {
	if log {
		step = at
	}
	switch {
	case at == 0:
		return "0"
	case step < 1e-6 || step >= 1e12:
		return strconv.FormatFloat(at, 'g', -1, 64)
	case step >= 1e6:
		return plain.Fixed(at/1e6, 0) + "M"
	case step >= 1e4:
		return plain.Fixed(at/1e3, 0) + "k"
	}
	return plain.Fixed(at, max(0, -int(math.Floor(math.Log10(step)+1e-6))))
}

// drawBelow draws a scale's ticks and label under the line y, and sets the drawing's height.
// A tick's label is left out where it would touch the one before.
func (s scale) drawBelow(d *canvas.Drawing, y float64, label string) {
	taken := math.Inf(-1)
	for _, t := range s.ticks {
		x, half := s.pixel(t.At), d.Format.Measure(t.Label, textSize)/2
		d.Line(canvas.Paint{Stroke: canvas.Rule, Width: 1}, x, y, x, y+4)
		if x = min(max(x, half), width-half); x-half > taken+6 {
			taken = x + half
			d.Text(canvas.Label{Text: t.Label, At: canvas.Point{X: x, Y: y + 14}, Size: textSize, Colour: canvas.Muted, Anchor: canvas.Middle})
		}
	}
	d.Line(canvas.Paint{Stroke: canvas.Rule, Width: 1}, s.start, y, s.end, y)
	middle := (s.start + s.end) / 2
	d.Text(canvas.Label{Text: d.Format.Fit(label, textSize, 2*(width-middle)), At: canvas.Point{X: middle, Y: y + 33}, Size: textSize, Colour: canvas.Ink, Anchor: canvas.Middle})
	d.Height = y + 43
}
