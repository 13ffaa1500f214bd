package report

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func tabulated(t *testing.T, r *Results, o TableOptions) string {
	t.Helper()
	var b strings.Builder
	must(t, r.Tabulate(&b, o))
	return b.String()
}

func TestATableMarksTheBestOfEachSettingAndMetric(t *testing.T) {
	r := twoKeys()
	holds(t, tabulated(t, r, TableOptions{Y: []string{"hit_ratio"}, Format: "markdown"}), "Hit ratio (%):\n",
		"| Total cache size (% of catalogue) | Zipf exponent | lce | lcd |\n| :-- | :-- | --: | --: |\n",
		"| 1% | 0.6 | 20.1 ± 1.3 | **23.1** ± 1.3 |\n| 1% | 1.0 | **30.1** ± 1.3 | 27.1 ± 1.3 |\n", "Means over 2 seeds")
	one := []Condition{highAlpha[0], {"cache.total", "4%"}}
	holds(t, tabulated(t, r, TableOptions{Y: []string{"evicted_unused", "mean_hops"}, Where: one, Format: "latex"}), `{@{}lrr@{}}`, `\toprule`, `\midrule`,
		`lce & 321.0\,$\pm$\,12.7 & \textbf{3.36}\,$\pm$\,0.03 \\`, `lcd & \textbf{291.0}\,$\pm$\,12.7 & 3.42\,$\pm$\,0.03 \\`, `\bottomrule`)
	holds(t, tabulated(t, r, TableOptions{Y: []string{"hit_ratio"}, Where: one}), "lce     * 32.1 ± 1.3\nlcd       29.1 ± 1.3\n", "A star marks")
}

func TestATableAsCSVHasTheUnitsOfTheSummary(t *testing.T) {
	rows, err := csv.NewReader(strings.NewReader(tabulated(t, twoKeys(), TableOptions{Y: []string{"hit_ratio"}, Where: highAlpha, Format: "csv"}))).ReadAll()
	must(t, err)
	holds(t, strings.Join(rows[0], ","), "cache.total,workload.alpha,label,seeds,hit_ratio,hit_ratio_low,hit_ratio_high,name,cache.total_number")
	last := rows[len(rows)-1]
	if len(rows) != 7 || strings.Join(last[:4], ",") != "4%,1.0,lcd,2" || last[8] != "0.04" {
		t.Fatalf("got %q", rows)
	}
	for i, want := range []float64{0.291, 0.291 - 0.012706, 0.291 + 0.012706} {
		testenv.Near(t, rows[0][4+i], number(t, last[4+i]), want, 1e-6)
	}
}

func TestATableOfLatencyShowsWhatItOmits(t *testing.T) {
	o := TableOptions{Y: []string{"latency_ms_mean"}, Format: "markdown"}
	holds(t, tabulated(t, sweepWithOmissions(), o), "Failed (% of requests) | Cut off", "| 10 | lcd | **38.5** | 0.0 | 0.0 |", "| 20 | lcd | 38.0 | 60.0 | 15.0 |", "leave out the requests")
	o.Format = "csv"
	holds(t, tabulated(t, sweepWithOmissions(), o), "failed_requests", "20,lcd,1,38,,,100000,,,60000,,,15000,")
}

func TestNamesStayTextInTables(t *testing.T) {
	p := ordinary()
	p.labels = []string{`[a_b] & 5% #{$~^\}`, "<b>|*x*\n--", "=北京"}
	for format, want := range map[string][]string{
		"latex": {`{[}a\_b] \& 5\% \#\{\$\textasciitilde{}\textasciicircum{}\textbackslash{}\} & `,
			`\textless{}b\textgreater{}\textbar{}{*}x{*}\textbackslash{}n-{}-{} & `, "% Some names are not in Latin"},
		"markdown": {`| \[a\_b\] \& 5% \#{\$\~^\\} |`, `| \<b\>\|\*x\*\\n-- |`},
		"csv":      {"\n'=北京,"},
	} {
		holds(t, tabulated(t, p.results(), TableOptions{Y: []string{"hit_ratio"}, Format: format}), want...)
	}
}
