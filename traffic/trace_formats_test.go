package traffic

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// wanted is the right reading of a file, or its refusal.
type wanted struct {
	format TraceFormat
	// counts is "requests objects clients bytes seconds", or the start of that. It is empty for a refusal.
	counts string
	says   string
}

func (w wanted) check(t *testing.T, path string) {
	t.Helper()
	d, err := Describe(t.Context(), path, w.format)
	if w.counts == "" {
		testenv.Refused(t, err, w.says)
		return
	}
	testenv.Must(t, err)
	counts := fmt.Sprintf("%d %d %d %.0f %g ", d.Requests, d.Objects, d.Clients, d.Bytes, d.Seconds)
	if !strings.HasPrefix(counts, w.counts+" ") || d.Skipped > 0 || !strings.Contains(d.String(), w.says) {
		t.Errorf("got\n%vwant %s and %q", d, w.counts, w.says)
	}
}

func withColumns(c Columns) TraceFormat { return TraceFormat{Columns: c} }

// Each file has the shape of a published trace, or of one that a user is likely to bring.
func TestFilesAreReadRightlyOrRefused(t *testing.T) {
	const (
		diskSim = "500 2 8192 8 1\n900 2 64 8 0\n1400 3 64 16 1\n2000 2 8192 8 1\n"
		tencent = "20160203101500 f1 0 m 400 1 PC 0\n20160203101501 f2 5 c 900 0 PHONE 3\n20160203101530 f1 0 m 400 1 PC 0\n"
		ratings = "7::31::4::965000000\n7::32::1::965000060\n9::31::5::965000300\n"
		ibm     = "10 REST.PUT.OBJECT c1 70\n20 REST.GET.OBJECT c1 70 0 69\n25 REST.HEAD.OBJECT c2 9\n26 REST.PUT.OBJECT c2 9\n30 REST.GET.OBJECT c1 70 0 69\n40 REST.DELETE.OBJECT c1\n"
	)
	var stray string
	for i := range 200 {
		stray += fmt.Sprintf("%d.0 198.51.100.1 192.0.2.1 GETVIDEO v%d 198.51.100.2\n", 1200000000+i, i%9)
	}
	stray += "600000000.0 198.51.100.1 192.0.2.1 GETVIDEO v1 198.51.100.2\n"
	ibmColumns := TraceFormat{Columns: Columns{Time: "1", Method: "2", Object: "3", Size: "4"}, Methods: []string{"REST.GET.OBJECT"}}
	for name, c := range map[string]struct {
		text string
		wanted
	}{
		"ARC":                    {"8 2 0 0\n3 1 0 1\n9 2 0 2\n", wanted{counts: "5 4 0 0 0"}},
		"DiskSim":                {diskSim, wanted{says: "DiskSim"}},
		"DiskSim with columns":   {diskSim, wanted{withColumns(Columns{Host: "2", Object: "3"}), "4 3", "not used: column 1, column 4, column 5"}},
		"Tencent":                {tencent, wanted{says: "Tencent"}},
		"Tencent with columns":   {tencent, wanted{withColumns(Columns{Time: "1", Object: "2", Size: "5"}), "3 2 0 1700 30", ""}},
		"MovieLens":              {ratings, wanted{says: "MovieLens"}},
		"MovieLens with columns": {ratings, wanted{withColumns(Columns{Client: "1", Object: "2", Time: "4"}), "3 2 2 0 300", ""}},
		"IBM":                    {ibm, wanted{says: "IBM"}},
		"IBM with columns":       {ibm, wanted{ibmColumns, "2 1 0 140 10", ""}},
		"Meta": {"op_time,key,key_size,op,op_count,size\n50,k1,9,GET,4,10\n51,k2,9,SET,1,30\n53,k2,9,GET_LEASE,2,30\n59,k1,9,DELETE,1,0\n",
			wanted{counts: "6 2 0 100 3", says: "not used: column 3 (key_size)"}},
		"units in a comment": {"# timestamp (ms), op type, object id, object size (byte)\n0,1,p,70\n500,1,q,5\n", wanted{counts: "2 2 0 75 0.5"}},
		"Wikimedia":          {"relative_unix\thashed_path_query\timage_type\tresponse_size\n0\t-5\tpng\t10\n45\t5\tgif\t20\n", wanted{counts: "2 2 0 30 45"}},
		"Azure's headings":   {"TimeGenerated,RequestUri,ResponseBytes\n2024-05-01T08:00:00Z,/p,3\n2024-05-01T08:00:07Z,/q,4\n", wanted{counts: "2 2 0 7 7"}},
		"unknown headings":   {"seen,url,weight\n1,/p,3\n2,/q,4\n", wanted{counts: "2 2 0 0 0", says: "not used: column 1 (seen), column 3 (weight)"}},
		"a missing size":     {"id,bytes\np,n/a\np,4\n", wanted{counts: "2 1 0 4", says: "requests with no recorded size: 1"}},
		"minutes":            {"time (min),id\n2,p\n5,q\n", wanted{counts: "2 2 0 0 180"}},
		"two hosts":          {"time,host,path\n1,p.example,/\n2,q.example,/\n3,p.example,/\n", wanted{counts: "3 2"}},
		"a stray time":       {stray, wanted{counts: "201 9 1 0 199", says: "warning        the time of request 201 lies"}},
		"Squid without queries": {strings.Repeat("1700000000.5 3 192.0.2.1 TCP_MISS/200 9 GET http://example.org/v? - HIER_NONE/- text/html\n", 2),
			wanted{counts: "2 1", says: "strip_query_terms"}},
		"statuses":  {"url,status\n/p,200\n/q,404\n", wanted{TraceFormat{Statuses: []int{200}}, "1 1", "other statuses 1"}},
		"no status": {"url,status\n/p,200\n", wanted{TraceFormat{Statuses: []int{2}}, "", "workload.statuses: 2 is no HTTP status"}},
	} {
		t.Run(name, func(t *testing.T) { c.check(t, testenv.Write(t, "trace", c.text)) })
	}
}

func TestPublicFilesAreReadRightlyOrRefused(t *testing.T) {
	for _, c := range []struct {
		file string
		wanted
	}{
		{"cases/files/ids.txt.xz", wanted{counts: "3 2"}},
		{"cases/files/arc.lis", wanted{counts: "6 5 0 0 0"}},
		{"cases/files/disksim.trace", wanted{says: "DiskSim"}},
		{"cases/files/tencent.txt", wanted{says: "Tencent"}},
		{"cases/files/ml1m.dat", wanted{says: "MovieLens"}},
		{"cases/files/ml1m.dat", wanted{withColumns(Columns{Client: "1", Object: "2", Time: "4"}), "3 2 2 0 1200", ""}},
		{"cases/files/meta-kv.csv", wanted{counts: "8 2 0 1400 2"}},
		{"cases/files/size-in-byte.csv", wanted{counts: "3 2 0 16030 0.25"}},
		{"cases/files/wikimedia-upload.tsv", wanted{counts: "4 3 0 18570 60"}},
		{"cases/files/unknown-headings.csv", wanted{counts: "2 2 0 10 1"}},
		{"cases/files/minutes.csv", wanted{counts: "3 2 0 0 120"}},
		{"cases/files/host-path.csv", wanted{counts: "3 2 0 0 2"}},
		{"cases/files/one-bad-time.dat", wanted{counts: "301 6 3 0 299", says: "warning"}},
		{"cases/files/squid-stripped.log", wanted{counts: "20 1", says: "strip_query_terms"}},
		{"cases/files/iis.log", wanted{counts: "3 2 2 4608 10"}},
		{"cases/files/cloudfront.log", wanted{counts: "3 2 2 4608 10"}},
		{"cases/files/caddy.jsonl", wanted{counts: "2 1 2 4096 1"}},
		{"cases/files/ibm-cos.txt", wanted{TraceFormat{Columns: Columns{Time: "1", Method: "2", Object: "3", Size: "4"}, Methods: []string{"REST.GET.OBJECT"}}, "2 1", ""}},
		{"data/more/adaptsize-request.trace.xz", wanted{counts: "66987 36815"}},
		{"data/more/OLTP-first50000.lis.gz", wanted{counts: "50000 21560 0 0 0"}},
		{"data/more/meta-kv_traces_1.csv", wanted{counts: "678 51"}},
		{"data/more/tpcc-small.trace.gz", wanted{says: "DiskSim"}},
		{"data/more/tpcc-small.trace.gz", wanted{withColumns(Columns{Host: "2", Object: "3"}), "6999 6994", "can hardly hit"}},
	} {
		t.Run(c.file, func(t *testing.T) { c.check(t, testenv.File(t, c.file)) })
	}
}

func TestARCsTraceGivesItsHitsUnderLRU(t *testing.T) {
	all := requests(t, open(t, Catalog{}, Workload{File: testenv.File(t, "data/more/OLTP-first50000.lis.gz")}, 1), 1)
	if hits := len(all) - lruMisses(all, 1000, false); hits != 13512 {
		t.Errorf("%d hits, want 13512", hits)
	}
}

func TestARunsNotesHoldTheWarnings(t *testing.T) {
	notes := open(t, Catalog{}, Workload{File: testenv.Write(t, "one.txt", "7\n7\n")}, 1).Info().Notes
	if len(notes) != 2 || !strings.HasPrefix(notes[1], "warning: one.txt: all 2 requests are for one object") {
		t.Errorf("%q", notes)
	}
}
