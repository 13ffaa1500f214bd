package trace

import (
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// holds checks that any text is either refused as bad input, or replays whole and in order.
func holds(t *testing.T, text string, o Options) {
	trace, err := scanText(text, o)
	if err != nil {
		if !badinput.Is(err) {
			t.Fatal(err)
		}
		return
	}
	defer trace.Close()
	if trace.Len > maxWaiting { // repeat counts can make a trace that is too long to sort
		return
	}
	n, last := int64(0), trace.Earliest
	for r, record := trace.ByTime(), (Record{}); r.Next(&record); n, last = n+1, record.Time {
		if record.Time < last || record.Time > trace.Latest+trace.tick || record.Size < 0 || record.Size > MaxSize || int(record.Object) >= len(trace.Counts) {
			t.Fatalf("record %d is %+v", n, record)
		}
	}
	if n != trace.Len || n == 0 {
		t.Fatalf("%d of %d records", n, trace.Len)
	}
}

func fuzzFormat(f *testing.F, format string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { holds(t, text, Options{Format: format}) })
}

func FuzzDetect(f *testing.F) {
	fuzzFormat(f, "", append(tables(), "7\n8\n", clfLines, squidLines, youtubeLines, iisLines, caddyLines, arcLines, "1::2::3\n", oracleRecords())...)
}
func FuzzIDs(f *testing.F)           { fuzzFormat(f, ids, "id\n7\n\"8\"\n# c\n/a b\n") }
func FuzzCLF(f *testing.F)           { fuzzFormat(f, clf, clfLines) }
func FuzzSquid(f *testing.F)         { fuzzFormat(f, squid, squidLines) }
func FuzzYouTube(f *testing.F)       { fuzzFormat(f, youtube, youtubeLines) }
func FuzzW3C(f *testing.F)           { fuzzFormat(f, w3c, iisLines, cloudFrontLines) }
func FuzzARC(f *testing.F)           { fuzzFormat(f, arc, arcLines) }
func FuzzOracleGeneral(f *testing.F) { fuzzFormat(f, oracleGeneral, oracleRecords()) }

func FuzzJSONLines(f *testing.F) {
	fuzzFormat(f, jsonLines, nginxLines, nginxArgsLines, caddyLines, cloudflareLines, `{"id":[7],"count":2,"time":null}`)
}

func FuzzTable(f *testing.F) {
	for i, text := range append(tables(), "key,op,op_count\nx,GET,2\ny,SET,4\n", "time,host,path,query,status\n1,h,/a,q=1,200\n", "1::2::3\n") {
		f.Add(text, []string{"", "2", "id"}[i%3], "", uint8(i))
	}
	f.Fuzz(func(t *testing.T, text, object, when string, choice uint8) {
		format := []string{csv, tsv, table, webcachesim}[choice/3%4]
		holds(t, text, Options{Format: format, Columns: [fields]string{Object: object, Time: when}, Header: Header(choice % 3)})
	})
}

func FuzzTimesAndSizes(f *testing.F) {
	f.Add("2/29/2024 11:59:00.5 PM", "1st March 2024 00:01+02:00", "1 024,5 KiB", uint32(1709251140))
	f.Add("1,5", "1.5e9", "1,000", uint32(0))
	f.Fuzz(func(t *testing.T, first, second, size string, unix uint32) {
		holds(t, "time\tid\tsize\n"+first+"\t1\t"+size+"\n"+second+"\t2\t1\n", Options{Format: tsv})
		for _, layout := range []string{time.RFC3339, time.RFC1123Z, time.ANSIC, "02/Jan/2006:15:04:05 -0700", "2.1.2006 3:04:05 PM"} {
			text := time.Unix(int64(unix), 0).UTC().Format(layout)
			if m, err := new(dates).parse([]byte(text)); err != nil || m.whole != int64(unix) {
				t.Fatalf("%s is read as %d: %v", text, m.whole, err)
			}
		}
	})
}
