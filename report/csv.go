package report

// The CSV files of an output folder: a row for each run, and for each node and link of each run.

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/cachenet/cachenet/internal/atomicfile"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// summaryRows is summary.csv: a header, and a row for each run.
func (r *Results) summaryRows() [][]string {
	header := slices.Concat(r.Swept, []string{"label", "policy", "eviction", "seed", "backend", "fidelity_ok"})
	for _, c := range columns() {
		header = append(header, c.key)
	}
	rows := [][]string{slices.Concat(header, []string{"strategy", "run"}, numberColumns(r.Swept))}
	for i := range r.Runs {
		run := &r.Runs[i]
		cells, numbers := sweptCells(run, r.Swept)
		cells = append(cells, policyName(run), run.Policy, run.Eviction, strconv.FormatUint(run.Seed, 10), run.Backend, strconv.FormatBool(run.Fidelity.OK))
		for _, c := range columns() {
			cells = append(cells, c.text(run))
		}
		rows = append(rows, slices.Concat(cells, []string{cmp.Or(run.Forwarding, "shortest"), strconv.Itoa(run.Index)}, numbers))
	}
	return rows
}

// partsFile is a file with a row for each node, or each link, of each run.
type partsFile struct {
	name   string
	header []string
	rows   func(*Results, *Run) [][]string
}

var partsFiles = []partsFile{
	{nodesFile, []string{"node", "role", "interests", "cache_hits", "aggregated", "hit_ratio", "expired",
		"cache_unit", "cache_size", "cache_used", "cache_peak", "insertions", "evictions", "evicted_unused",
		"requests", "failed_requests", "cut_off_requests", "retransmissions", "byte_hit_ratio", "mean_hops", "latency_ms_mean", "latency_ms_p95", "goodput_bps"}, nodeRows},
	{linksFile, []string{"a", "b", "delay_ms", "rate_bps", "interests", "data", "bytes", "lost", "overflowed", "marked", "utilization"}, linkRows},
}

func counts(values ...int64) []string {
	cells := make([]string, len(values))
	for i, n := range values {
		cells[i] = strconv.FormatInt(n, 10)
	}
	return cells
}

func means(values ...*float64) []string {
	cells := make([]string, len(values))
	for i, v := range values {
		cells[i] = plain.Exact(value(v))
	}
	return cells
}

func nodeRows(_ *Results, run *Run) [][]string {
	nodes := run.AllNodes()
	rows := make([][]string, len(nodes))
	for i := range nodes {
		n, cache, consumer := &nodes[i], make([]string, 7), make([]string, 8)
		if c := n.Cache; c != nil {
			cache = append([]string{c.Unit}, counts(c.Size, c.Used, c.Peak, c.Insertions, c.Evictions, c.EvictedUnused)...)
		}
		if o := n.Consumer; o != nil {
			consumer = append(counts(o.Requests, o.FailedRequests, o.CutOffRequests, o.Retransmissions), means(o.ByteHitRatio, o.MeanHops, o.LatencyMS.Mean, o.LatencyMS.P95)...)
		}
		rows[i] = slices.Concat([]string{n.Name, n.Role}, counts(n.Interests, n.CacheHits, n.Aggregated), means(n.HitRatio), counts(n.Expired), cache, consumer, means(n.GoodputBPS))
	}
	return rows
}

func linkRows(r *Results, run *Run) [][]string {
	rows := make([][]string, len(run.AllLinks()))
	for i, l := range run.AllLinks() {
		declared := r.Networks[run.Network].Links[i]
		rate := &declared.RateBPS
		if *rate == 0 {
			rate = nil
		}
		rows[i] = slices.Concat([]string{l.A, l.B}, means(&declared.DelayMS, rate), counts(l.Interests, l.Data, l.Bytes, l.Lost, l.Overflowed, l.Marked), means(l.Utilization))
	}
	return rows
}

// partsOpening starts the header of both files.
const partsOpening = "run,label,seed,"

// foreign reports whether dir holds a file of this name that cachenet did not write. A network's own files are
// often called nodes.csv and links.csv.
func (f partsFile) foreign(dir string) bool {
	file, err := os.Open(filepath.Join(dir, f.name))
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(partsOpening))
	_, _ = io.ReadFull(file, start) // A file that is shorter or unreadable does not match.
	return string(start) != partsOpening
}

// write holds only one run's rows in memory at a time.
func (f partsFile) write(dir string, r *Results) error {
	return atomicfile.Write(filepath.Join(dir, f.name), func(file io.Writer) error {
		w := bufio.NewWriter(file)
		err := plain.WriteCSV(w, [][]string{slices.Concat([]string{"run", "label", "seed"}, r.Swept, f.header, numberColumns(r.Swept))})
		for i := 0; i < len(r.Runs) && err == nil; i++ {
			run := &r.Runs[i]
			written, numbers := sweptCells(run, r.Swept)
			opening, rows := append([]string{strconv.Itoa(run.Index), policyName(run), strconv.FormatUint(run.Seed, 10)}, written...), f.rows(r, run)
			for j, row := range rows {
				rows[j] = slices.Concat(opening, row, numbers)
			}
			err = plain.WriteCSV(w, rows)
		}
		return cmp.Or(err, w.Flush())
	})
}
