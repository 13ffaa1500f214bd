package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// The files that [Tuning.Write] adds to report.html and figures/.
const (
	BestFile   = "best.yaml"
	TuningFile = "tune.json"
)

// Tuning is the outcome of a search for a policy and cache sizes. docs/sizing.md describes its JSON.
type Tuning struct {
	Name string `json:"name"`
	Goal Goal   `json:"goal"`
	// Reached says that Value and, for a trace, WholeTrace meet the threshold or, for a goal without one,
	// that there is a winner.
	Reached bool `json:"reached"`
	// Choice is the winner, and its Value is the check's. If no cache reaches the goal, Total is nil
	// and the rest describes the policy that comes nearest with caches that hold everything.
	Choice
	// Unit, which is chunks or bytes, is what every size counts.
	Unit string `json:"unit"`
	// Margin is half the width of Value's 95% interval over the seeds.
	Margin *float64 `json:"margin"`
	// WholeTrace is the winner's value on all of a trace, of which Value covers the last third.
	WholeTrace *float64 `json:"whole_trace,omitempty"`
	// Scale is the factor by which a count on the last third was multiplied to give Value. It is 0 otherwise.
	Scale float64 `json:"scale,omitempty"`
	// Ceiling is the chosen policy's value with caches that hold everything, on the same requests as Value.
	Ceiling *float64 `json:"ceiling"`
	// SuggestedWarmup, if no cache reaches the goal, is a workload.warmup in requests with which one does, or 0.
	SuggestedWarmup int64 `json:"suggested_warmup,omitempty"`
	// SmallerIsBetter says that the search found nothing, and that smaller caches beat those that hold everything.
	// The goal may then be within reach after all.
	SmallerIsBetter bool `json:"smaller_is_better,omitempty"`
	// Checked says that Value comes from requests that the search did not use. MeasuredOn says which.
	Checked    bool   `json:"checked"`
	MeasuredOn string `json:"measured_on"`
	// Stopped says that a time limit or an interruption ended the search early.
	Stopped bool `json:"stopped"`
	// Runs is the number of simulations.
	Runs int `json:"runs"`
	// Policies has the best that the search found for each policy, and SearchedOn says on which requests.
	Policies   []Choice `json:"policies"`
	SearchedOn string   `json:"searched_on"`
	// CurvesOn says on which requests the policies' curves were measured.
	CurvesOn string `json:"curves_on"`
	// Findings qualify the answer. Warnings are those of a report on the winner, and Notes are the scenario's.
	Findings []string `json:"findings"`
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"`
	// Scenario is the text of best.yaml, or empty if there is no winner.
	Scenario string `json:"-"`
}

// Choice is a policy with cache sizes, and the value of the goal's metric that they give.
type Choice struct {
	Label    string `json:"label"`
	Policy   string `json:"policy"`
	Eviction string `json:"eviction"`
	// Variant lists the settings that Label does not show, and that were changed or differ from the defaults.
	Variant []string `json:"variant,omitempty"`
	// Changed has the parameters that differ from the scenario's.
	Changed map[string]string `json:"changed,omitempty"`
	// Total is the sum of all caches' sizes. It is nil if none was found that meets the goal.
	Total  *int64       `json:"total"`
	Caches []CacheGroup `json:"caches,omitempty"`
	Value  *float64     `json:"value"`
	// Dropped says that the search gave the policy up early, so that its figures are rough.
	Dropped bool `json:"dropped,omitempty"`
	// Curve is the value at other totals that are divided in the same way.
	Curve []SizedValue `json:"curve,omitempty"`
}

// CacheGroup is the routers of one tier, edge or core, that have caches of one size.
type CacheGroup struct {
	Tier    string   `json:"tier"`
	Routers []string `json:"routers"`
	Size    int64    `json:"size"`
}

// SizedValue is the value of a metric at a total cache size.
type SizedValue struct {
	Total int64   `json:"total"`
	Value float64 `json:"value"`
}

// FormatSize shows a size in the tuning's unit, as in "350 MB" or "512 chunks".
func (t *Tuning) FormatSize(size int64) string { return formatSize(size, t.Unit == "bytes", "chunk") }

// formatSize shows a size in bytes, or else as a number of things.
func formatSize(size int64, inBytes bool, thing string) string {
	if !inBytes {
		return plain.Count(int(size), thing)
	}
	name, unit := plain.ByteUnit(float64(size))
	return plain.Number(float64(size)/unit) + " " + name
}

func (c *Choice) name() string {
	if len(c.Variant) == 0 {
		return c.Label
	}
	return c.Label + " (" + strings.Join(c.Variant, ", ") + ")"
}

// tier describes the caches of one tier, as in "3 × 10 MB". It is empty if the scenario has none there.
func (t *Tuning) tier(c *Choice, tier string) string {
	var sizes []int64
	for _, g := range c.Caches {
		if g.Tier == tier {
			sizes = append(sizes, slices.Repeat([]int64{g.Size}, len(g.Routers))...)
		}
	}
	if sizes == nil {
		return ""
	}
	least, most := t.FormatSize(slices.Min(sizes)), t.FormatSize(slices.Max(sizes))
	switch {
	case slices.Max(sizes) == 0:
		return "none"
	case len(sizes) == 1:
		return most
	case least == most:
		return fmt.Sprintf("%d × %s", len(sizes), most)
	}
	return fmt.Sprintf("%d caches of %s to %s", len(sizes), least, most)
}

// Warn sets Warnings from the winner's runs. Call it after Scenario has been set.
func (t *Tuning) Warn(runs []Run) {
	for _, st := range compare(&Results{Scenario: t.Scenario, Runs: runs}).settings {
		for _, alert := range st.warnings() {
			t.Warnings = append(t.Warnings, alert.Title+" "+alert.Text)
		}
	}
}

// figures gives the metric's values, each with the requests that it was measured on.
func (t *Tuning) figures() string {
	text := t.Goal.formatWith(value(t.Value), value(t.Margin)) + " on " + t.MeasuredOn
	if t.Scale > 0 {
		text += fmt.Sprintf(" (%s there, times %.2f for the length of the whole trace)", t.unscaled(), t.Scale)
	}
	if t.WholeTrace != nil {
		text = t.Goal.Format(*t.WholeTrace) + " on the whole trace, and " + text
	}
	return t.Goal.Metric + " is " + text
}

// unscaled is the count that a run of best.yaml gives.
func (t *Tuning) unscaled() string { return t.Goal.Format(value(t.Value) / t.Scale) }

// missedOn names the requests on which the winner misses the goal.
func (t *Tuning) missedOn() string {
	switch {
	case t.WholeTrace == nil:
		return "in the check"
	case t.Goal.meets(*t.WholeTrace):
		return "on the last third"
	case t.Goal.meets(value(t.Value)):
		return "on the whole trace"
	}
	return "on the whole trace and on its last third"
}

// Answer is the outcome in one sentence.
func (t *Tuning) Answer() string {
	figure, name := t.figures(), inSentence(t.name())
	switch {
	case t.Total != nil:
	case t.Stopped:
		return fmt.Sprintf("The search stopped before it found caches for %s.", t.Goal)
	case t.SmallerIsBetter:
		return fmt.Sprintf("The search found no caches for %s: with caches that hold everything, under %s, %s.", t.Goal, name, figure)
	case t.SuggestedWarmup > 0:
		return fmt.Sprintf("The cold start keeps %s out of reach: even with caches that hold everything, under %s, %s.", t.Goal, name, figure)
	default:
		return fmt.Sprintf("No cache reaches %s: even with caches that hold everything, under %s, %s.", t.Goal, name, figure)
	}
	var tiers []string
	for _, tier := range [][2]string{{"edge", " at the edge"}, {"core", " in the core"}} {
		if caches := t.tier(&t.Choice, tier[0]); caches != "" {
			tiers = append(tiers, caches+tier[1])
		}
	}
	choice := fmt.Sprintf("%s with %s in all (%s)", name, t.FormatSize(*t.Total), strings.Join(tiers, ", "))
	if *t.Total == 0 {
		choice = "no cache at all"
	}
	switch {
	case !t.Checked && t.Stopped && t.WholeTrace == nil:
		return fmt.Sprintf("The best so far is %s: %s, and was not checked on other requests.", choice, figure)
	case !t.Reached:
		return fmt.Sprintf("The search chose %s, which misses %s %s: %s.", choice, t.Goal, t.missedOn(), figure)
	case t.Stopped:
		return fmt.Sprintf("The best so far is %s: %s.", choice, figure)
	}
	return fmt.Sprintf("Use %s: %s.", choice, figure)
}

// Table is the best of each policy, for a terminal. It is empty if no policy has a total.
func (t *Tuning) Table() string {
	if table := t.table(); table != nil {
		return table.String()
	}
	return ""
}

func (t *Tuning) table() *render.Table {
	if !slices.ContainsFunc(t.Policies, func(c Choice) bool { return c.Total != nil }) {
		return nil
	}
	table := &render.Table{
		Title:   "The best of each policy",
		Caption: "These are the search's own figures, on " + t.SearchedOn + ". Those of a policy that was dropped early are rough.",
		Columns: []render.Column{{Name: "Policy", Words: true}, {Name: "Total"}, {Name: "Edge"}, {Name: "Core"}, {Name: t.Goal.Metric}, {Name: "In the search", Words: true}},
	}
	for i := range t.Policies {
		c, total, fate := &t.Policies[i], plain.Gap, ""
		switch {
		case c.Total == nil && t.Stopped:
			fate = "not finished"
		case c.Total == nil:
			fate = "misses the goal"
		case c.Label == t.Label:
			fate = "chosen"
		case c.Dropped:
			fate = "dropped early"
		}
		if c.Total != nil {
			total = t.FormatSize(*c.Total)
		}
		table.Rows = append(table.Rows, []render.Cell{
			{Text: c.name(), Colour: render.NthStyle(i).Colour}, {Text: total},
			{Text: cmp.Or(t.tier(c, "edge"), plain.Gap)}, {Text: cmp.Or(t.tier(c, "core"), plain.Gap)},
			{Text: t.Goal.Format(value(c.Value))}, {Text: fate},
		})
	}
	return table
}

// sizeAxis returns a logarithmic axis for sizes up to largest, and the size of its unit.
func sizeAxis(name string, largest int64, inBytes bool, things string) (render.Axis, float64) {
	unit := 1.0
	if inBytes {
		things, unit = plain.ByteUnit(float64(largest) / 10)
	}
	return render.Axis{Label: name + " (" + things + ")", Log: true}, unit
}

func (t *Tuning) chart() *render.Chart {
	least, most := int64(math.MaxInt64), int64(0)
	for _, c := range t.Policies {
		for _, point := range c.Curve {
			least, most = min(least, point.Total), max(most, point.Total)
		}
	}
	if most == 0 {
		return nil
	}
	x, unit := sizeAxis("Total cache size", most, t.Unit == "bytes", "chunks")
	chart := &render.Chart{
		Name: "by-total-size", Title: t.Goal.Metric + " by total cache size", X: x, Y: render.Axis{Label: t.Goal.Metric},
		Caption: "Each policy has the parameters, and the division between edge and core, that the search found best for it. The curves are from " + t.CurvesOn + ".",
	}
	yUnit, scale := t.Goal.shownUnit(value(t.Value))
	chart.Y.Label = metric{name: t.Goal.Metric, unit: yUnit}.label()
	line := func(name string, style render.Style, points ...SizedValue) {
		series := render.Series{Name: name, Style: style}
		for _, p := range points {
			series.Samples = append(series.Samples, render.Sample{X: float64(p.Total) / unit, Y: scale * p.Value, Margin: math.NaN()})
		}
		chart.Series = append(chart.Series, series)
	}
	for i, c := range t.Policies {
		line(c.name(), render.NthStyle(i), c.Curve...)
	}
	if goal := t.Goal.Threshold; goal != nil {
		line("goal", render.GreyStyle(1), SizedValue{least, *goal}, SizedValue{most, *goal})
	}
	if t.Total == nil || *t.Total == 0 || t.Value == nil {
		return chart
	}
	chart.Caption += " The answer is marked at " + t.FormatSize(*t.Total) + ", where " + t.figures() + "."
	name := "answer"
	if t.WholeTrace != nil {
		line("answer, whole trace", render.NthStyle(len(t.Policies)+1), SizedValue{*t.Total, *t.WholeTrace})
		name = "answer, last third"
	}
	line(name, render.NthStyle(len(t.Policies)), SizedValue{*t.Total, *t.Value})
	return chart
}

func (t *Tuning) page() *render.Page {
	answer := &render.Section{Title: "What to deploy", Answer: t.Answer(), Text: t.Findings}
	for _, warning := range t.Warnings {
		answer.Alerts = append(answer.Alerts, render.Alert{Tone: render.Caution, Title: "Warning:", Text: warning})
	}
	if table := t.table(); table != nil {
		answer.Tables = []*render.Table{table}
	}
	about := &render.Section{Title: "The scenario"}
	if len(t.Notes) > 0 {
		about.Lists = []render.List{{Title: "Notes", Items: t.Notes}}
	}
	if t.Scenario != "" {
		about.Code = []render.Code{{Title: BestFile, Text: t.Scenario}}
	}
	return &render.Page{
		Title: t.Name, Facts: []string{"goal: " + t.Goal.String(), plain.Count(t.Runs, "run") + " in sim"},
		Opening: []*render.Section{answer.Add(t.chart()), about},
	}
}

// heading is the comment that opens best.yaml.
func (t *Tuning) heading() string {
	what := "that"
	if t.WholeTrace != nil {
		what = "the last third"
	}
	text := fmt.Sprintf("# %s\n# To measure %s again: cachenet run %s --backend sim\n", plain.Text(t.Answer()), what, BestFile)
	if t.Scale > 0 {
		text += fmt.Sprintf("# That run gives %s, because it counts only the last third and does not scale it.\n", t.unscaled())
	}
	return text
}

// Write writes tune.json, best.yaml if there is a winner, figures/ and report.html into dir, which
// must exist. It replaces existing files.
func (t *Tuning) Write(dir string, o Options) error {
	err := atomicfile.Write(filepath.Join(dir, TuningFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(t) })
	if err == nil && t.Scenario != "" {
		err = atomicfile.Write(filepath.Join(dir, BestFile), func(w io.Writer) error {
			_, err := io.WriteString(w, t.heading()+t.Scenario)
			return err
		})
	}
	if err != nil {
		return err
	}
	return writePage(dir, t.page(), o)
}
