package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
)

// Description holds the statistics of a trace file, as `cachenet trace` prints them.
type Description struct {
	Format      string `json:"format"`
	Compression string `json:"compression,omitempty"`
	// Columns says which column was read as what, and which were not used.
	Columns  string `json:"columns,omitempty"`
	Requests int64  `json:"requests"`
	Objects  int64  `json:"objects"`
	// Skipped is the number of lines that could not be read. Filtered is the number of requests
	// left out because of their method.
	Skipped  int64 `json:"skipped"`
	Filtered int64 `json:"filtered"`
	// OtherStatuses is the number of requests left out because of their status.
	OtherStatuses int64 `json:"other_statuses"`
	// FirstSkipped gives the first line that could not be read and its fault, with addresses masked.
	FirstSkipped string `json:"first_skipped,omitempty"`
	Clients      int64  `json:"clients"`
	// OneTimers is the objects that are asked for once, and OneTimerShare their share of all objects.
	OneTimers     int64   `json:"one_timers"`
	OneTimerShare float64 `json:"one_timer_share"`
	// ZipfAlpha is the exponent of the Zipf distribution that fits best. It is nil if too few
	// objects recur.
	ZipfAlpha *float64 `json:"zipf_alpha"`
	// Bytes is the sum of the recorded sizes of requests, and ObjectBytes of each object's largest.
	Bytes       float64 `json:"bytes"`
	ObjectBytes float64 `json:"object_bytes"`
	// Seconds is the time from the earliest request to the latest. Unordered is the number of
	// requests whose time is earlier than that of a request before them in the file.
	Seconds   float64 `json:"seconds"`
	Unordered int64   `json:"unordered"`
	// Notes say what was assumed. One that begins with "warning: " says what is implausible.
	Notes []string `json:"notes,omitempty"`
}

// Describe reads a trace file as [Open] would, and returns its statistics.
func Describe(ctx context.Context, path string, format TraceFormat) (*Description, error) {
	var traces Traces
	defer traces.Close()
	t, err := traces.scan(ctx, path, &format)
	if err != nil {
		return nil, err
	}
	d := &Description{
		Format: t.Format, Compression: t.Compression, Columns: t.Layout, Requests: t.Len, Objects: int64(len(t.Counts)),
		Skipped: t.Skipped, Filtered: t.Filtered, Clients: int64(t.Clients), Bytes: t.Bytes,
		Seconds: (float64(t.Latest) - float64(t.Earliest)) / 1e9, Unordered: t.Unordered, Notes: slices.Clone(t.Notes),
		OtherStatuses: t.OtherStatuses,
	}
	if t.Sized > 0 && t.Sized < t.Len {
		d.Notes = append(d.Notes, fmt.Sprintf("requests with no recorded size: %d; they add no bytes", t.Len-t.Sized))
	}
	for _, text := range t.Warnings {
		d.Notes = append(d.Notes, warningPrefix+text)
	}
	if first := t.FirstSkipped; t.Skipped > 0 {
		d.FirstSkipped = fmt.Sprintf("line %d, %q, %s", first.Line, first.Text, first.Reason)
	}
	counts := make([]int64, len(t.ByRank))
	for place, object := range t.ByRank {
		if counts[place] = t.Counts[object]; counts[place] == 1 {
			d.OneTimers++
		}
		d.ObjectBytes += float64(t.Sizes[object])
	}
	d.OneTimerShare = float64(d.OneTimers) / float64(d.Objects)
	if alpha, ok := fitZipf(counts); ok {
		d.ZipfAlpha = &alpha
	}
	return d, nil
}

// String lays the description out for a terminal.
func (d *Description) String() string {
	var b strings.Builder
	line := func(show bool, name, format string, args ...any) {
		if show {
			fmt.Fprintf(&b, "%-14s %s\n", name, fmt.Sprintf(format, args...))
		}
	}
	line(true, "format", "%s", strings.TrimSuffix(d.Format+", "+d.Compression, ", "))
	line(d.Columns != "", "columns", "%s", d.Columns)
	line(true, "requests", "%d", d.Requests)
	line(true, "objects", "%d", d.Objects)
	line(true, "one-timers", "%d (%.1f%% of the objects)", d.OneTimers, 100*d.OneTimerShare)
	if d.ZipfAlpha != nil {
		line(true, "Zipf exponent", "%.2f", *d.ZipfAlpha)
	}
	line(d.ZipfAlpha == nil, "Zipf exponent", "too few objects recur to fit one")
	line(d.Clients > 0, "clients", "%d", d.Clients)
	line(d.Bytes > 0, "bytes", "%.0f asked for, %.0f in distinct objects", d.Bytes, d.ObjectBytes)
	line(d.Seconds > 0, "time", "%v, at %.4g requests per second", roughly(d.Seconds*1e9), float64(d.Requests)/d.Seconds)
	line(d.Unordered > 0, "out of order", "%d", d.Unordered)
	line(d.Filtered > 0, "other methods", "%d, left out", d.Filtered)
	line(d.OtherStatuses > 0, "other statuses", "%d, left out", d.OtherStatuses)
	line(d.Skipped == 0, "skipped", "0")
	line(d.Skipped > 0, "skipped", "%d; the first is %s", d.Skipped, d.FirstSkipped)
	for _, note := range d.Notes {
		text, warns := strings.CutPrefix(note, warningPrefix)
		line(!warns, "note", "%s", text)
		line(warns, "warning", "%s", text)
	}
	return b.String()
}

// fitZipf returns the maximum-likelihood Zipf exponent for request counts in falling order. If
// enough objects remain, it leaves out those with few requests: their order is mostly chance, and
// equally rare objects that were never requested are missing. It fails if fewer than two objects
// recur.
func fitZipf(counts []int64) (alpha float64, ok bool) {
	const plenty, enough, most = 10, 10, 200_000
	n := 0
	for least := int64(plenty); least >= 2 && n < enough; least-- {
		n = min(most, sort.Search(len(counts), func(i int) bool { return counts[i] < least }))
	}
	if n < 2 {
		return 0, false
	}
	// At the most likely exponent, the mean logarithm of the rank is the one observed.
	logs := make([]float64, n)
	var observed, requests float64
	for i := range logs {
		logs[i] = math.Log(float64(i + 1))
		observed, requests = observed+float64(counts[i])*logs[i], requests+float64(counts[i])
	}
	low, high := 0.0, 64.0
	for range 24 {
		var expected, total float64
		alpha = (low + high) / 2
		for _, l := range logs {
			weight := math.Exp(-alpha * l)
			expected, total = expected+weight*l, total+weight
		}
		if expected/total > observed/requests {
			low = alpha
		} else {
			high = alpha
		}
	}
	return math.Round(alpha*1000) / 1000, true
}
