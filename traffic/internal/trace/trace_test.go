package trace

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

func scanText(text string, o Options) (*Trace, error) {
	return scan(context.Background(), "trace", o, func() (*textfile.File, error) { return textfile.New("trace", strings.NewReader(text)) })
}

// spell writes each record as its object's letter, then its time, size and client where they are not 0.
func spell(r Reader) string {
	var all []string
	for record := (Record{}); r.Next(&record); {
		text := string(rune('a' + record.Object))
		if record.Time != 0 {
			text += "@" + time.Duration(record.Time).String()
		}
		if record.Size != 0 {
			text += fmt.Sprint("=", record.Size)
		}
		if record.Client != 0 {
			text += fmt.Sprint("/", record.Client)
		}
		all = append(all, text)
	}
	return strings.Join(all, " ")
}

func expect(t *testing.T, text string, o Options, want string) {
	t.Helper()
	trace, err := scanText(text, o)
	if err != nil {
		t.Errorf("%q: %v", text, err)
		return
	}
	defer trace.Close()
	got := spell(trace.Read())
	if trace.Skipped > 0 {
		got += fmt.Sprint(" skipped ", trace.Skipped)
	}
	if got != want {
		t.Errorf("%q\n got %s\nwant %s", text, got, want)
	}
}

// tables are all the same three requests.
func tables() []string {
	return []string{
		"time,id,size\n0,7,1000\n1.5,8,20\n3,7,1000\n",
		"0 7 1000\n1.5 8 20\n3 7 1000",
		"0\t7\t1000\n1.5\t8\t20\n3\t7\t1000\n",
		"0,7,1000\n1.5,8,20\n3,7,1000\n",
		"# time id size\n0 7 1000\n1,5 8 20\n3 7 1000\n",
		"\ufeffSize,Object ID,Time\r\n1000,7,0\r\n20,8,1.5\r\n1000,7,3\r\n",
		"TIME;ID;SIZE\n0;7;1.000\n1,5;8;20\n3;7;1.000\n",
		"sep=;\ntime;id;size\n0;7;1000\n1,500;8;20\n3;7;1000\n",
		"Requests of March,,\n,,\ntime,id,size\n0,7,\"1,000\"\n,,\n\n1.5, 8 ,20\n3,\"7\",1000,,\n",
		"time (ms)|url|size_kb\n0|/a|1\n1500|/b|0.02\n3000|/a|1\n",
		"time,url,size,note\n0,\"/a,b\",1KB,\"two\nlines\"\n1.5,/a,20,5\" disk\n3,\"/a,b\",1000 B,\n",
		"time,id,size\n0,7,1000\n1.5,8,20\n\ufefftime,id,size\n3,7,1000\n",
		"time,id,size\n0,caf\xe9,1000\n1.5,caf\xe8,20\n3,café,1000\n",
		",time,id,size\n0,0,7,1000.0\n1,1.5,8,20.0\n2,3,7,1e3\n",
		"time,id,size\n1700000000000,7,1000\n1700000001500,8,20\n1700000003000,7,1000\n",
		"date,time,id,size\n2024-02-29,23:59:59,7,1000\n2024-03-01,00:00:00.5,8,20\n2024-03-01,00:00:02,7,1000\n",
		"time,method,id,size\n0,GET,7,1000\n1,POST,9,1\n1.5,get,8,20\n3,GET,7,1000\n",
	}
}

func TestTables(t *testing.T) {
	for _, text := range tables() {
		expect(t, text, Options{}, "a=1000 b@1.5s=20 a@3s=1000")
	}
	expect(t, "x,7,9\ny,8,9\nx,7,9\n", Options{Columns: [fields]string{Object: "2", Client: "1"}}, "a b/1 a")
	expect(t, "Wer;Was;Wann\nx;7;1\ny;8;2\n", Options{Columns: [fields]string{Object: "was", Time: "WANN"}, TimeUnit: "ms"}, "a b@1ms")
	expect(t, "time,id,size\n1,7,5\n2,8,6\n", Options{Columns: [fields]string{Time: None, Size: None}}, "a b")
	expect(t, "time,id,size\n1,7,5\nsoon,8,6\n2,,6\n3,8,big\n4,8,6,6\n5,1.23457E+11,6\n6,8,-1\n7,8,6\n", Options{}, "a=5 b@6s=6 skipped 6")
}

func TestAClientIsFoundByName(t *testing.T) {
	for text, want := range map[string]string{"client,id\nr3,a\nr1,b\nr3,c\n": "1 true false", "r1\nr2\n": "0 false false"} {
		trace, err := scanText(text, Options{})
		if err != nil {
			t.Fatal(err)
		}
		index, ok := trace.Client("r1")
		if _, other := trace.Client("r2"); fmt.Sprint(index, ok, other) != want {
			t.Errorf("%q: r1 is %d, %v, and r2 %v; want %s", text, index, ok, other, want)
		}
		trace.Close()
	}
}

func TestIDs(t *testing.T) {
	for _, text := range []string{
		"7\n8\n7\n", "7\r8\r7", "id\n7\n8\n7\n", "# a comment\n 7 \n\n\"8\"\n7,,\n", "/a\n/b\n/a\n", "url\n/a?x=1\n/a?x=2\n/a?x=1\n",
		"18446744073709551616\n18446744073709551617\n18446744073709551616\n", strings.Repeat("# long\n", 500) + "7\n8\n7\n",
	} {
		expect(t, text, Options{}, "a b a")
	}
	expect(t, "7\n8\n*\n7\n", Options{}, "a b a skipped 1")
	expect(t, "the end\nthe start\nthe end\n", Options{Format: ids}, "a b a")
	expect(t, "id\nx\nid\n", Options{Header: NoHeader}, "a b a")
}

const (
	clfLines = `192.0.2.1 - - [10/Oct/2023:13:55:36 -0700] "GET /a HTTP/1.0" 200 2326
192.0.2.2 - bo [10/Oct/2023:21:55:38 +0100] "GET /b?q=\"x\" HTTP/1.1" 304 - "http://example.org/" "Agent [1] \"unclosed
192.0.2.2 - - [10/Oct/2023:20:55:39 +0000] "POST /a HTTP/1.1" 200 5
2001:db8::1 - - [10/Oct/2023:20:55:35 +0000] "GET /a" 200 2326
`
	squidLines = `1286536308.779    180 192.0.2.1 TCP_MISS/200 411 GET http://example.org/a - DIRECT/192.0.2.9 text/html
1286536309.000      5 192.0.2.2 TCP_TUNNEL/200 90 CONNECT example.org:443 - DIRECT/192.0.2.9 -
1286536309.279      0 192.0.2.2 TCP_HIT/200 411 GET http://example.org/a - NONE/- text/html
`
	youtubeLines = "1189828805.25 192.0.2.9 192.0.2.1 GETVIDEO abcdefghijk 192.0.2.8\n1189828806.5 192.0.2.9 192.0.2.2 GETVIDEO abcdefghijK 192.0.2.8\n"
)

func oracleRecords() string {
	var b []byte
	for i, id := range []uint64{1 << 40, 5, 1 << 40} {
		b = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(b, uint32(10+i)), id)
		b = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(b, 512), []uint64{3, 1<<64 - 1, 1<<63 - 1}[i])
	}
	return string(b)
}

func TestLogsAndRecords(t *testing.T) {
	expect(t, clfLines, Options{}, "a=2326 b@2s/1 a@-1s=2326/2")
	expect(t, clfLines, Options{Methods: "post", Columns: [fields]string{Client: None}}, "a=5")
	expect(t, clfLines+clfLines[:50], Options{Methods: "all"}, "a=2326 b@2s/1 a@3s=5/1 a@-1s=2326/2 skipped 1")
	line, _, _ := strings.Cut(clfLines, "\n")
	expect(t, "one.example:80 "+line+"\ntwo.example:80 "+line+"\none.example:443 "+line, Options{}, "a=2326 b=2326 a=2326")
	expect(t, squidLines, Options{}, "a=411 a@500ms=411/1")
	expect(t, youtubeLines, Options{}, "a b@1.25s/1")
	expect(t, oracleRecords(), Options{}, "a=512 b@1s=512 a@2s=512")
}

func TestSpellingsOfTimes(t *testing.T) {
	for _, times := range [][2]string{
		{"2024-02-29T23:59:00Z", "2024-03-01T02:01:00+02:00"},
		{"2024/02/29 23:59", "2024/03/01 0:01"},
		{"29.02.2024 23:59:00", "01.03.2024 00:01:00"},
		{"29/02/24 23:59", "01/03/24 00:01"},
		{"2/29/2024 11:59 PM", "3/1/2024 12:01 AM"},
		{"4/12/2024 11:59 PM", "4/13/2024 12:01 AM"},
		{"01/02/2024 10:00", "01/02/2024 10:02"},
		{"Thu, 29 Feb 2024 23:59:00 GMT", "March 1st, 2024 at 12:01 am"},
		{"20240229235900", "20240301000100"},
		{"23:59:00", "00:01:00"},
		{"1709251140000000000", "1709251260000000000"},
		{"1.5e2", "270"},
	} {
		expect(t, fmt.Sprintf("time\tid\n%s\t1\n%s\t2\n", times[0], times[1]), Options{}, "a b@2m0s")
	}
	expect(t, "time;id\n0,5;1\n1.000;2\n1.000,5;1\n", Options{}, "a b@16m39.5s a@16m40s")
	expect(t, "time;id\n1.125;1\n1.25;2\n", Options{}, "a b@125ms")
	expect(t, "time,id\n1.125,1\n1.250,2\n", Options{}, "a b@125ms")
	expect(t, "time,id\n45352.25,1\n45353.5,2\n", Options{TimeUnit: "d"}, "a b@30h0m0s")
	expect(t, "time,id\n1,1\n#N/A,2\n2,#REF!\n#NAME of a comment\n3,1\n", Options{}, "a a@2s skipped 2")
	expect(t, "date;id\n45351,5;1\n45351,75;2\n", Options{}, "a b@6h0m0s")
	expect(t, "time,id\n01/02/2023,1\n01/03/2023,2\n", Options{Dates: "mdy"}, "a b@24h0m0s")
	expect(t, "time,id\n01/02/2023,1\n01/03/2023,2\n", Options{Dates: "dmy"}, "a b@672h0m0s")
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for _, c := range []struct {
		text string
		o    Options
		want string
	}{
		{"\n\n# nothing\n", Options{}, "holds no requests"},
		{"time,id\n", Options{}, "holds no requests"},
		{"5,6\n7,8\n", Options{}, "workload.columns.object: its 2 columns have no header"},
		{"time,thing\n1,2\n", Options{}, "no heading is known to mean the object's id; give one of time, thing"},
		{"time,thing\n1,2\n", Options{Columns: [fields]string{Object: "thng"}}, `did you mean "thing"`},
		{"5,6\n7,8\n", Options{Columns: [fields]string{Object: "3"}}, "there is no column 3"},
		{"time,id\n01/02/2023,1\n01/03/2023,2\n", Options{}, `workload.dates: "01/03/2023" may have the day or the month first`},
		{"time,id\n\"1,500\",1\n", Options{}, "comma may be decimal"},
		{"time,id\n45352.25,1\n45353.5,2\n", Options{}, "workload.time_unit: times such as 45352 may be seconds or a spreadsheet's dates"},
		{"time;id\n999;1\n1.000;2\n", Options{}, `"1.000" may be decimal or separate thousands`},
		{"time\tid\n1.000\t1\n1.000,5\t2\n", Options{}, `"1.000" may be decimal or separate thousands`},
		{"7\n8\n", Options{Methods: "HEAD"}, "ids records no methods"},
		{"7\n8\n", Options{Format: clf}, "trace:1: no line can be read as clf"},
		{clfLines, Options{Methods: "PUT"}, "none of its 4 requests has a method that counts"},
		{clfLines, Options{Columns: [fields]string{Object: "2"}}, "the columns of clf are fixed"},
		{oracleRecords()[:60], Options{}, "is cut off in record 3"},
		{strings.Repeat("\x00\x01\x02\x03\x04", 99), Options{}, "is not text"},
		{"7\n" + strings.Repeat("8", 2<<20), Options{}, "trace:2: the line is longer than the limit"},
		{"<!DOCTYPE html>\n<html>\n</html>\n", Options{}, "is HTML or XML"},
		{"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 5\n", Options{}, "Git LFS"},
	} {
		if _, err := scanText(c.text, c.o); !badinput.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestTimesTooFarOutOfOrderAreRefused(t *testing.T) {
	text := append(bytes.Repeat([]byte("5 1 1\n"), maxWaiting+1), "4 1 1\n"...)
	trace, err := scanText(string(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer trace.Close()
	if r := trace.ByTime(); r.Next(new(Record)) || !strings.Contains(fmt.Sprint(r.Err()), "see line 1000002") {
		t.Error(r.Err())
	}
}

// Many times are equal, and many are earlier than the first line's. The size numbers the line.
func TestSortingByTimeIsStable(t *testing.T) {
	var text []byte
	for i := range 500 {
		text = fmt.Appendln(text, 100+i/10-i*i%23, i%7, i+1)
	}
	trace, err := scanText(string(text), Options{Format: webcachesim})
	if err != nil {
		t.Fatal(err)
	}
	defer trace.Close()
	all := func(from Reader) (records []Record) {
		for r := (Record{}); from.Next(&r); {
			records = append(records, r)
		}
		return records
	}
	want := all(trace.Read())
	slices.SortStableFunc(want, func(a, b Record) int { return cmp.Compare(a.Time, b.Time) })
	if got := all(trace.sorted()); len(got) != 500 || got[0].Time >= 0 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
