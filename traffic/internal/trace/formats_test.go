package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/internal/textfile"
)

// The nginx and Caddy lines are as nginx 1.22 and Caddy 2.6 wrote them, with some keys and lines left
// out. The others follow the formats' documented fields.
const (
	nginxLines = `{"time_local":"23/Dec/2026:15:52:08 +0000","remote_addr":"127.0.0.1","remote_user":"","request":"GET /a HTTP/1.1","status":"200","body_bytes_sent":"2048","request_time":"0.000"}
{"time_local":"23/Dec/2026:15:52:08 +0000","remote_addr":"127.0.0.1","remote_user":"","request":"GET /b?q=\"x\" HTTP/1.1","status":"200","body_bytes_sent":"512","request_time":"0.000"}
{"time_local":"23/Dec/2026:15:52:08 +0000","remote_addr":"127.0.0.2","remote_user":"","request":"GET /a HTTP/1.1","status":"200","body_bytes_sent":"2048","request_time":"0.000"}
{"time_local":"23/Dec/2026:15:52:08 +0000","remote_addr":"127.0.0.1","remote_user":"","request":"POST /a HTTP/1.1","status":"405","body_bytes_sent":"157","request_time":"0.000"}
{"time_local":"23/Dec/2026:15:52:08 +0000","remote_addr":"127.0.0.1","remote_user":"","request":"GET /missing HTTP/1.1","status":"404","body_bytes_sent":"153","request_time":"0.000"}
`
	nginxArgsLines = `{"msec":1798041128.189,"host":"127.0.0.1","remote_addr":"127.0.0.1","request_method":"GET","uri":"/a","args":"","status":200,"body_bytes_sent":2048,"request_time":0.000}
{"msec":1798041128.218,"host":"127.0.0.1","remote_addr":"127.0.0.1","request_method":"GET","uri":"/a","args":"q=\"x\"","status":200,"body_bytes_sent":512,"request_time":0.000}
{"msec":1798041128.237,"host":"127.0.0.1","remote_addr":"127.0.0.2","request_method":"GET","uri":"/a","args":"","status":200,"body_bytes_sent":2048,"request_time":0.000}
`
	caddyLines = `{"level":"info","ts":1798041124.2922933,"logger":"http.log","msg":"server running","name":"srv0","protocols":["h1","h2","h3"]}
{"level":"info","ts":1798041128.3057444,"logger":"http.log.access","msg":"handled request","request":{"remote_ip":"127.0.0.1","remote_port":"36790","method":"GET","host":"127.0.0.1:28415","uri":"/a","headers":{"Accept":["*/*"]}},"user_id":"","duration":0.010311974,"size":2048,"status":200,"resp_headers":{"Content-Length":["2048"],"Content-Type":[]}}
{"level":"info","ts":1798041128.3717365,"logger":"http.log.access","msg":"handled request","request":{"remote_ip":"127.0.0.2","remote_port":"44804","method":"GET","host":"127.0.0.1:28415","uri":"/a","headers":{"Accept":["*/*"]}},"user_id":"","duration":0.000154143,"size":2048,"status":200,"resp_headers":{"Content-Type":[],"Content-Length":["2048"]}}
{"level":"info","ts":1798041129.4185252,"msg":"shutdown complete","signal":"SIGTERM","exit_code":0}
`
	cloudflareLines = `{"ClientIP":"192.0.2.1","ClientRequestHost":"a.example","ClientRequestMethod":"GET","ClientRequestURI":"/x","EdgeResponseBytes":70,"EdgeResponseStatus":200,"EdgeStartTimestamp":1709287200000000001}
{"ClientIP":"192.0.2.2","ClientRequestHost":"b.example","ClientRequestMethod":"GET","ClientRequestURI":"/x","EdgeResponseBytes":80,"EdgeResponseStatus":200,"EdgeStartTimestamp":1709287200000000004}
`
	iisLines = `#Software: Microsoft Internet Information Services 10.0
#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query c-ip cs(User-Agent) sc-status sc-bytes time-taken
2024-02-29 23:59:58 198.51.100.7 GET /a - 192.0.2.1 Agent/1+(X11;+Linux;+a,b) 200 900 15
2024-03-01 00:00:01 198.51.100.7 GET /a v=2 192.0.2.2 Agent/1+(X11;+Linux;+a,b) 404 40 9
#Fields: date time c-ip cs-method cs-uri-stem cs-uri-query sc-bytes sc-status
2024-03-01 00:00:08 192.0.2.2 GET /a - 900 200
`
	cloudFrontLines = "#Version: 1.0\n#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status\n" +
		"2024-03-01\t10:00:00\tFRA2\t900\t192.0.2.1\tGET\tone.example\t/a\t200\n" +
		"2024-03-01\t10:00:03\tFRA2\t40\t192.0.2.2\tGET\ttwo.example\t/a\t404\n" +
		"2024-03-01\t10:00:10\tAMS1\t900\t192.0.2.2\tGET\tone.example\t/a\t200\n"
	arcLines = "10 1 0 0\n20 3 0 1\n21 1 0 2\n"
)

func TestJSONLines(t *testing.T) {
	expect(t, nginxLines, Options{}, "a=2048 b=512 a=2048/1 c=153")
	expect(t, nginxArgsLines, Options{}, "a=2048 b@29ms=512 a@48ms=2048/1")
	expect(t, caddyLines, Options{}, "a=2048 a@65.9921ms=2048/1")
	expect(t, caddyLines, Options{Columns: [fields]string{Size: "resp_headers.Content-Length", Time: None, Client: None}}, "a=2048 a=2048")
	// Caddy's error log repeats a request, and releases before 2.5 give the client with its port.
	line := `{"logger":"http.log.%s","request":{"remote_addr":"192.0.2.1:%d","uri":"/a"}}` + "\n"
	expect(t, fmt.Sprintf(line+line+line, "access.log0", 1, "error", 2, "access.log0", 2), Options{}, "a a")
	expect(t, cloudflareLines, Options{}, "a=70 b@3ns=80/1")
	own := `{"e":{"at":1,"what":18446744073709551616}}` + "\n" + `{"e":{"what":18446744073709551617,"at":3}}` + "\n" + `{"e":{"at":4}}` + "\n{broken\n"
	expect(t, own, Options{Columns: [fields]string{Object: "e.what", Time: "e.at"}}, "a b@2s skipped 2")
	line = `{"method":%q,"uri":"/a"}` + "\n"
	expect(t, fmt.Sprintf(line+line+line+line, " GET ", "GET.", "ＧＥＴ", "PUT"), Options{}, "a skipped 2")
	// nginx's request_time is how long the answer took, and an escape does not make another object.
	expect(t, `{"request_time":0.5,"uri":"\/a"}`+"\n"+`{"request_time":0.1,"uri":"/a"}`, Options{}, "a a")
}

func TestW3CLogs(t *testing.T) {
	expect(t, iisLines, Options{}, "a=900 b@3s=40/1 a@10s=900/1")
	expect(t, cloudFrontLines, Options{}, "a=900 b@3s=40/1 a@10s=900/1")
	expect(t, cloudFrontLines+cloudFrontLines[:140], Options{Columns: [fields]string{Host: None, Client: "x-edge-location"}}, "a=900 a@3s=40 a@10s=900/1 skipped 1")
	_, err := scanText(iisLines+"#Fields: cs-uri-stem c-ip\n/a 192.0.2.1\n", Options{})
	testenv.Refused(t, err, "trace:7: only a part of the log records the time")
}

func TestARCAndRepeatCounts(t *testing.T) {
	expect(t, arcLines, Options{}, "a b c d c")
	expect(t, "5 1 0 0\n6 1 0 0\n5 1 0 0\n5 99999999 0 0\n", Options{}, "a b a skipped 1")
	expect(t, arcLines, Options{Columns: [fields]string{Object: "1"}}, "a b c")
	expect(t, "key,op,op_count\nx,GET,2\ny,SET,4\ny,GET_LEASE,1\nx,GET,0\nx,GET,many\nx,GET,1000001\n", Options{}, "a a b skipped 2")
	expect(t, "x 2\ny 1\n", Options{Columns: [fields]string{Object: "1", Count: "2"}}, "a a b")
	// In a block trace, op is a command's code and count a length.
	expect(t, "op,lba,count\n2a,7,8\n28,7,8\n", Options{}, "a a")
}

func TestStatuses(t *testing.T) {
	o := Options{Statuses: "200 206", Columns: [fields]string{Time: None, Size: None, Client: None}}
	for text, want := range map[string]string{
		clfLines: "a a", squidLines: "a a", nginxLines: "a b a", iisLines: "a a", cloudFrontLines: "a a",
		"url,status\n/a,206\n/b,500\n/c,fine\n/a,200\n": "a a skipped 1",
	} {
		expect(t, text, o, want)
	}
	for text, want := range map[string]string{
		"7\n8\n": "ids records no statuses", "time,id\n1,2\n": "no column of statuses", "url,status\n/a,404\n": "none of its 1 requests has a status",
	} {
		_, err := scanText(text, o)
		testenv.Refused(t, err, "workload.statuses", want)
	}
}

func TestNoSampleIsTakenForAnotherFormat(t *testing.T) {
	samples := map[string][]string{
		ids:           {"7\n8\n7\n", "/a\n/b\n", "2001:db8::1\n2001:db8::2\n", "{7f3a}\n{80b1}\n", "user::7::name\nuser::8::name\n"},
		webcachesim:   {"1 7 100\n2 8 50\n3 7 100\n", "1 7 100 0\n2 8 50 1\n3 7 100 0\n", "1 7 1 2\n2 8 1 3\n3 7 1 2\n", "1 7 0\n2 8 0\n3 7 0\n", "1 7 200\n2 8 400\n"},
		csv:           {"time,id,size\n0,7,1000\n", "0,7,1000\n1,8,20\n", "#Fields: none\ntime,id\n1,2\n", "id,size,a,b\n7,1,0,0\n8,1,0,1\n9,1,0,2\n"},
		tsv:           {"time\tid\n0\t7\n"},
		table:         {"client object\nc1 17\n", "time|url\n0|/a\n", "user::item::time\n1::5::9\n"},
		clf:           {clfLines, `127.0.0.1 - HIT [23/Dec/2026:19:00:35 +0000]  "GET /a HTTP/1.1" 200 2048`},
		squid:         {squidLines},
		youtube:       {youtubeLines},
		w3c:           {iisLines, cloudFrontLines},
		jsonLines:     {nginxLines, nginxArgsLines, caddyLines, cloudflareLines, `{"id":7}`},
		arc:           {arcLines, "1 1 0 0\n2 1 0 0\n"},
		oracleGeneral: {oracleRecords()},
	}
	for _, format := range Formats() {
		if len(samples[format]) == 0 {
			t.Errorf("%s has no sample", format)
		}
		for _, text := range samples[format] {
			trace, err := scanText(text, Options{})
			if err != nil {
				t.Errorf("%s: %q: %v", format, text, err)
				continue
			}
			if trace.Close(); trace.Format != format || trace.Skipped > 0 || !strings.HasPrefix(trace.Layout, "object in ") {
				t.Errorf("%s: %q is read as %s (%s), with %d skipped", format, text, trace.Format, trace.Layout, trace.Skipped)
			}
			// The order of the list must not be what decides.
			for _, other := range textFormats() {
				if other.name != format && other.fits(textfile.NewLines("", strings.NewReader(text)).Peek(sampleLines)) {
					t.Errorf("%s: %q fits %s too", format, text, other.name)
				}
			}
		}
	}
}

func TestTablesInDoubtAreRefused(t *testing.T) {
	var swapped string // time size id
	for i := range 40 {
		id := []int{1, 1, 1, 1, 2, 3, 3, 3}[i%8]
		swapped += fmt.Sprintln(i, 100*min(id, 2), id)
	}
	for text, want := range map[string]string{
		"1 5 100\n2 5 200\n3 6 100\n4 5 300\n":             `It begins "1 5 100", "2 5 200", "3 6 100". Number them with --column object=N`,
		swapped:                                            "--format webcachesim",
		"1 /a 200\n2 /b 200\n3 /a 200\n":                   "several ways",
		"1 7 200\n2 8 404\n3 7 200\n":                      "several ways",
		"1 7 1 4096\n2 8 1 512\n3 7 1 4096\n":              "In a scenario, use the workload's keys",
		"5 REST.GET.OBJECT c1 70\n":                        `It begins "5 REST.GET.OBJECT c1 70". It looks like an IBM`,
		"1 7 0\n2 8 0\n":                                   "several ways",
		"1 7 3 4096\n2 8 1 512\n3 7 3 4096\n":              "several ways",
		"1 7 300 4\n2 8 100 5\n":                           "several ways",
		"1,192.0.2.1,bo@example.org,x\n":                   `It begins "1 * * x" (a * hides`,
		"128166372003061629,hm,1,Read,383496192,512,113\n": "MSR Cambridge",
		"0,20941264,8192,W,0.551706\n":                     "SPC",
		"0,q:q:1:8WTf,17,213,4,get,0\n":                    "Twitter",
		"196\t242\t3\t881250949\n":                         "MovieLens",
	} {
		_, err := scanText(text, Options{})
		testenv.Refused(t, err, "workload.columns.object", want)
	}
}

func TestKnownFilesAreRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		"\xd4\xc3\xb2\xa1\x02\x00\x04\x00" + strings.Repeat("\x00", 40): "tshark",
		"PAR1\x15\x04":                           "Parquet",
		"SQLite format 3\x00":                    "sqlite3",
		"\x04\x22\x4d\x18\x64":                   "lz4",
		"#separator \\x09\n#fields\tts\turi\n":   "Zeek",
		"[\n{\"id\":1},\n{\"id\":2}\n]\n":        "jq -c '.[]'",
		`[{"id":1},{"id":2}]`:                    "jq -c '.[]'",
		"{\n \"id\": 1\n}\n":                     "jq -c .",
		`{"log":{"entries":[{"request":{}}]}}`:   "HAR",
		`{"a":{"b":1}}` + "\n" + `{"a":{"c":2}}`: "give its dotted path, one of a.b, a.c",
	} {
		_, err := scanText(text, Options{})
		testenv.Refused(t, err, want)
	}
}

func TestWhatIsUsedAndAssumedIsSaid(t *testing.T) {
	for text, want := range map[string]string{
		"when,id,weight\n1,a,2\n2,a,2\n": "object in column 2 (id); not used: column 1 (when), column 3 (weight) []",
		"1 7 100 0\n2 8 50 1\n3 7 100 0\n": "object in column 2, time in column 1, size in column 3; not used: column 4 " +
			"[the trace states no unit, so its times were taken for seconds (see workload.time_unit) and its sizes were taken for bytes]",
		"time_ms,id,bytes\n1,a,2\n2,a,2\n": "object in column 2 (id), time in column 1 (time_ms), size in column 3 (bytes) []",
		"id,count\na,2\na,3\n": "object in column 1 (id), count in column 2 (count) " +
			"[by their counts, 2 rows stand for 5 requests; to take each row once, set workload.columns.count to none]",
		"host,path\nx,/a\n": "object in column 2 (path), host in column 1 (host) " +
			"[the hosts were taken for servers, so one path on two hosts is two objects; if they are clients, name their column in workload.columns.client]",
		`{"id":1,"x":{"y":1,"z":2}}`: "object in id; not used: x []",
	} {
		trace, err := scanText(text, Options{})
		testenv.Must(t, err)
		if trace.Close(); fmt.Sprint(trace.Layout, " ", trace.Notes) != want {
			t.Errorf("%q gives %s %v", text, trace.Layout, trace.Notes)
		}
	}
}

func TestImplausibleResultsGetAWarning(t *testing.T) {
	for text, want := range map[string]string{
		"7\n8\n7\n":                            "",
		"7\n7\n":                               "one object",
		"7\n8\n":                               "no object is asked for twice",
		"/a?\n/b\n/a?\n":                       `2 URLs end at "?"`,
		"id,size\na,0.000\nb,0.000\na,0.000\n": "every size is 0 or missing",
		"time,id\n" + strings.Repeat("0.9,a\n0.1,b\n0.4,a\n", 7):                   "14 of the 21 times are out of order",
		"time,id\n" + strings.Repeat("965000009,a\n965000001,b\n965000004,a\n", 7): "",
		"id,count\na,5\nb,3\n":                         "the counts may be totals",
		"host,t,url\nx,1,/a\ny,2,/b\nx,3,/a\n":         "the column of hosts was not used",
		"time,id\n0,a\n1,b\n99999999,a\n100000000,b\n": "a gap of 1157 days",
	} {
		trace, err := scanText(text, Options{})
		testenv.Must(t, err)
		if trace.Close(); len(trace.Warnings) != min(1, len(want)) || !strings.Contains(fmt.Sprint(trace.Warnings), want) {
			t.Errorf("%q warns %q, want %q", text, trace.Warnings, want)
		}
	}
}

func TestAStrayTimeTakesItsNeighbours(t *testing.T) {
	expect(t, "time,id\n0,a\n1700000000,b\n1700000002,a\n", Options{}, "a b a@2s")
	expect(t, "time,id\n1700000000,a\n1700000001,b\n1731536000,c\n1700000002,a\n", Options{}, "a b@1s c@1s a@2s")
	// A trace that really lasts years keeps its times.
	expect(t, "time,id\n2020-01-01,a\n2020-07-01,b\n2021-01-01,a\n2022-01-01,b\n", Options{}, "a b@4368h0m0s a@8784h0m0s b@17544h0m0s")
}

func TestEqualTimesAreSpreadOverTheTick(t *testing.T) {
	bins := "time,id\n"
	for i := range 30 {
		bins += fmt.Sprintf("%d,a\n%[1]d,b\n", 300*i)
	}
	for text, want := range map[string]string{
		"time,id\n5,a\n5,b\n5,c\n5,a\n15,b\n15,c\n": "a b@250ms c@500ms a@750ms b@10s c@10.5s",
		"time,id\n0,a\n1,b\n0,c\n":                  "a c@500ms b@1s",
		"time,id\n0.25,a\n0.25,b\n1.5,c\n":          "a b@5ms c@1.25s",
		"time_ms,id\n0,a\n0,b\n1000,c\n":            "a b@500µs c@1s",
		"time (min),id\n0,a\n0,b\n1,c\n":            "a b@30s c@1m0s",
		bins:                                        "a b@2m30s a@5m0s b@7m30s",
		oracleRecords()[:24] + oracleRecords():      "a=512 a@500ms=512 b@1s=512 a@2s=512",
	} {
		trace, err := scanText(text, Options{})
		testenv.Must(t, err)
		noted := slices.ContainsFunc(trace.Notes, func(note string) bool { return strings.Contains(note, "spread evenly") })
		if got := spell(trace.ByTime()); !strings.HasPrefix(got+" ", want+" ") || !noted {
			t.Errorf("%.50q gives %.80s with notes %q, want %s", text, got, trace.Notes, want)
		}
		trace.Close()
	}
}
