package trace

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
)

// Files that are known but not read. Each is refused by its name, with the way to read or convert it.

// foreignBinary says what a file with a known signature is, or returns "".
func foreignBinary(head []byte) (why string) {
	begins := func(with ...string) bool {
		return slices.ContainsFunc(with, func(w string) bool { return bytes.HasPrefix(head, []byte(w)) })
	}
	switch {
	case len(head) > 262 && string(head[257:262]) == "ustar" && textfile.Binary(head[:257]):
		return "is a tar archive; unpack it, and name one of its files"
	case begins("\xd4\xc3\xb2\xa1\x02\x00", "\xa1\xb2\xc3\xd4\x00\x02", "\x4d\x3c\xb2\xa1\x02\x00", "\xa1\xb2\x3c\x4d\x00\x02") ||
		begins("\n\r\r\n") && textfile.Binary(head[:min(len(head), 24)]):
		return "is a packet capture (pcap); list its requests with tshark -r FILE -Y http.request -T fields -e http.request.full_uri"
	case begins("PAR1\x15"):
		return "is a Parquet file; save it as CSV, for example with pandas: read_parquet(FILE).to_csv(OUT, index=False)"
	case begins("SQLite format 3\x00"):
		return "is an SQLite database; save the requests as CSV with sqlite3 -header -csv"
	case begins("\xd0\xcf\x11\xe0\xa1\xb1"):
		return "is an Excel workbook; save it as CSV"
	case begins("\x93NUMPY"):
		return "is a NumPy array; save it as one id a line with numpy.savetxt"
	}
	return ""
}

// foreignText says what a text is that is often mistaken for a trace, or returns "". Without this
// check each of its lines might be read as an id.
func foreignText(sample []textfile.Ahead) (why string) {
	if len(sample) > 0 && bytes.HasPrefix(sample[0].Text, []byte(`#separator \x`)) {
		return "is a Zeek log; save it as a table with zeek-cut -m ts host uri, or have Zeek write JSON"
	}
	if sample = withoutComments(sample); len(sample) == 0 {
		return ""
	}
	first := strings.ToLower(string(bytes.TrimSpace(sample[0].Text)))
	begins := func(with ...string) bool {
		return slices.ContainsFunc(with, func(w string) bool { return strings.HasPrefix(first, w) })
	}
	har := regexp.MustCompile(`^\s*\{?\s*"log"\s*:\s*\{`)
	switch {
	case begins("{") && slices.ContainsFunc(sample[:min(2, len(sample))], func(a textfile.Ahead) bool { return har.Match(a.Text) }):
		return "is a browser's HAR file; list its requests with jq -r '.log.entries[].request.url'"
	case begins("[{", "[ {", `["`) || first == "[":
		return "is JSON, but an array and not one object a line; convert it with jq -c '.[]'"
	case begins(`{"`, `{ "`) || first == "{":
		return "is JSON, but not one whole object a line; convert it with jq -c ."
	case begins("<!doctype", "<html", "<?xml"):
		return "is HTML or XML; if it was downloaded, check that the address gives the file itself"
	case begins("version https://git-lfs"):
		return "is a pointer of Git LFS; get the file itself with git lfs pull"
	}
	return ""
}

// foreignTable names the published trace whose shape the rows of a table without a header have, and
// the flags that read it. The shape is too weak a sign to read the file unasked.
func foreignTable(t *sheet) (name, flags string) {
	for _, known := range []struct{ name, shape, flags string }{
		{"an IBM Cloud Object Storage trace", `\d+ REST\.[A-Z]+\.OBJECT \w+( \d+)*`, "--column time=1 --column method=2 --column object=3 --column size=4 --time-unit ms"},
		{"a Tencent photo trace", `20\d{12} \w+ \d \w \d+ [01] [A-Za-z]+ \d+`, "--column time=1 --column object=2 --column host=4 --column size=5"},
		{"an MSR Cambridge block trace", `\d{18} \w+ \d+ (Read|Write) \d+ \d+ \d+`, "--column time=1 --column host=3 --column object=5 --column size=6"},
		{"an SPC block trace", `\d+ \d+ \d+ [rwRW] \d+\.\d+`, "--column host=1 --column object=2 --column size=3 --column time=5"},
		{"a Twitter cache trace", `\d+ \S+ \d+ \d+ \d+ (gets?|set|add|replace|cas|append|prepend|delete|incr|decr) \d+`, "--column time=1 --column object=2 --column size=4 --column client=5 --column method=6"},
		{"MovieLens ratings", `\d+ \d+ [0-5](\.[05])? \d{9,10}`, "--column client=1 --column object=2 --column time=4"},
		{"a DiskSim trace", `[\d.]+ \d{1,3} \d+ \d+ [01]`, "--column host=2 --column object=3, and --column time=1 with its --time-unit"},
		{"an Amazon S3 access log", `[0-9a-f]{64} \S+ \[\S+ \S+\] .*`, "--column object=9 --column client=5 --column method=8"},
	} {
		shape := regexp.MustCompile("^" + known.shape + "$")
		if !slices.ContainsFunc(t.rows, func(cells []string) bool { return !shape.MatchString(strings.Join(cells, " ")) }) {
			return known.name, known.flags
		}
	}
	return "", ""
}
