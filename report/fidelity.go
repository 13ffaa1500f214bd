package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
	"github.com/cachenet/cachenet/report/results"
)

// fidelityAlerts says whether the runs were faithful. Runs in sim always are, and get no alert.
func (r *Results) fidelityAlerts() []render.Alert {
	const listed = 5
	var reasons []string
	emulated := 0
	for i := range r.Runs {
		run := &r.Runs[i]
		if run.Backend != "sim" {
			emulated++
		}
		if !run.Fidelity.OK {
			reasons = append(reasons, withVariant(r.Planned[run.Index], run.Variant)+": "+strings.Join(run.Fidelity.Reasons, "; "))
		}
	}
	switch {
	case reasons == nil && emulated == 0:
		return nil
	case reasons == nil:
		return []render.Alert{{Tone: render.Good, Title: "Faithful.", Text: "In every emulated run the machine kept up, and the results agree with the same run in sim as closely as chance allows."}}
	}
	remedy := (*results.Results)(r).Remedy(func(rate float64) string { return plain.Fixed(rate, 0) })
	alert := render.Alert{Tone: render.Bad, Title: fmt.Sprintf("Not faithful in %d of %s.", len(reasons), plain.Count(len(r.Runs), "run")),
		Text: "Their figures show this machine's limits and not only the network's. " + remedy + ".", Items: reasons}
	if len(reasons) > listed {
		alert.Items = append(reasons[:listed], fmt.Sprintf("%d more are under Fidelity, below.", len(reasons)-listed))
	}
	return []render.Alert{alert}
}

// fidelitySection is how the machine coped with each emulated run.
func (r *Results) fidelitySection() *render.Section {
	s := &render.Section{Title: "Fidelity"}
	t := &render.Table{
		Columns: []render.Column{
			{Name: "Run", Words: true}, {Name: "Verdict", Words: true}, {Name: "Hit ratio", Unit: "%"}, {Name: "Mean latency", Unit: "ms"},
			{Name: "Achieved rate", Unit: "requests/s"}, {Name: "Requests late", Unit: "p99, ms"}, {Name: "Links late", Unit: "p99, ms"},
			{Name: "Kernel drops", Unit: "frames"}, {Name: "CPU", Unit: "% of all cores"},
		},
		Caption: "Each emulated run is repeated in sim, where nothing can be late, and compared with that twin.",
	}
	for i := range r.Runs {
		if run := &r.Runs[i]; run.Backend != "sim" || !run.Fidelity.OK {
			t.Rows = append(t.Rows, slices.Concat([]render.Cell{{Text: withVariant(r.Planned[run.Index], run.Variant)}}, twinCells(run), measurementCells(run.Fidelity.Measured)))
		}
	}
	if t.Rows != nil {
		t.Title, t.Folded = "How the machine coped with "+plain.Count(len(t.Rows), "run"), len(t.Rows) > 12
		s.Tables = append(s.Tables, t)
	}
	return s
}

func twinCells(r *Run) []render.Cell {
	cells := []render.Cell{{Text: "faithful", Tone: render.Good}, {Text: plain.Fixed(hitRatio(r), 2)}, {Text: plain.Fixed(meanLatency(r), 2)}}
	if !r.Fidelity.OK {
		cells[0] = render.Cell{Text: "not faithful", Tone: render.Bad, Note: strings.Join(r.Fidelity.Reasons, "; ")}
	}
	if factor := r.Fidelity.Dilation; factor > 1 {
		cells[0].Text += fmt.Sprintf(" at 1/%g of real time", factor)
	}
	if twin := r.Fidelity.Twin; twin != nil {
		cells[1].Note, cells[2].Note = "sim "+plain.Fixed(percent(twin.HitRatio), 2), "sim "+plain.Fixed(value(twin.LatencyMS.Mean), 2)
	}
	if omitted := omittedShare(r); omitted > 0 {
		cells[2].Text += " (without " + plain.Number(omitted) + "% of requests)"
	}
	if twin := r.Fidelity.Twin; twin != nil && twin.FailedRequests+twin.CutOffRequests > 0 {
		cells[2].Note += " (without " + plain.Number(share(twin.FailedRequests+twin.CutOffRequests, twin.Requests)) + "%)"
	}
	return cells
}

func measurementCells(m *Measurements) []render.Cell {
	if m == nil {
		return slices.Repeat([]render.Cell{{Text: plain.Gap}}, 5)
	}
	late := func(l Lateness) render.Cell {
		return render.Cell{Text: plain.Fixed(l.P99, 2), Note: "max " + plain.Fixed(l.Max, 2)}
	}
	return []render.Cell{
		{Text: plain.Fixed(m.AchievedRate, 0), Note: "of " + plain.Fixed(m.OfferedRate, 0)},
		late(m.RequestLateMS), late(m.LinkLateMS),
		{Text: plain.Fixed(float64(m.KernelDrops), 0), Note: "of " + plain.Fixed(float64(m.Frames), 0)},
		{Text: plain.Fixed(100*m.CPUShare, 0)},
	}
}
