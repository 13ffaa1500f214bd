// Package icarustest gives tests the results of the Icarus simulator 0.8.1, each with the scenario
// that should meet it.
package icarustest

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/report"
)

// Icarus handles one request at a time. At this rate ours almost never overlap.
const scenario = `
topology: {name: %s}
catalog: {objects: %s}
workload: {alpha: %s, rate: 1, warmup: 100000, requests: 200000}
cache: {size: %s}
policies: [{name: %s, eviction: %s}]
`

// Row is one result.
type Row struct {
	// Name is as in "line3 LCE LRU".
	Name, Scenario string
	HitRatio, Hops float64
}

// Rows reads the table.
func Rows(t *testing.T) []Row {
	t.Helper()
	text, err := os.ReadFile(testenv.File(t, "data/icarus-reference.csv"))
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%d records: %v", len(records), err)
	}
	ours := strings.NewReplacer("line3", "line", "tree7", "tree", "NO_CACHE", "none", "PROB_CACHE", "probcache",
		"RAND_BERNOULLI(0.1)", "fix, p: 0.1", "RAND_CHOICE", "unicache", "SLRU(2)", "slru, segments: 2").Replace
	var rows []Row
	for _, r := range records[1:] {
		row := Row{Name: r[0] + " " + r[4] + " " + r[5], Scenario: fmt.Sprintf(scenario, ours(r[0]), r[1], r[2], r[3], ours(r[4]), ours(r[5]))}
		row.HitRatio, _ = strconv.ParseFloat(r[6], 64)
		row.Hops, _ = strconv.ParseFloat(r[7], 64)
		rows = append(rows, row)
	}
	return rows
}

// Check fails the test unless the mean of the runs meets the row. SLRU varies more from seed to seed.
func (r Row) Check(t *testing.T, runs []report.Run) {
	t.Helper()
	var hitRatio, hops float64
	for _, run := range runs {
		hitRatio += *run.Summary.HitRatio / float64(len(runs))
		hops += *run.Summary.MeanHops / float64(len(runs))
	}
	hitLimit, hopLimit := 0.007, 0.03
	if strings.Contains(r.Name, "SLRU") {
		hitLimit, hopLimit = 0.02, 0.06
	}
	t.Logf("hit ratio %.4f (%+.4f), hops %.3f (%+.3f)", hitRatio, hitRatio-r.HitRatio, hops, hops-r.Hops)
	if math.Abs(hitRatio-r.HitRatio) > hitLimit || math.Abs(hops-r.Hops) > hopLimit {
		t.Errorf("want %.4f within %v, and %.3f within %v", r.HitRatio, hitLimit, r.Hops, hopLimit)
	}
}
