package scenario_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

const clean = `# A comment
name: Zürich
description: |
  Two
  lines
topology:
  links:
    - [Zürich, Genève]   # the only link
cache:
  size: 1%
policies:
  - lce
  - name: fix
    p: 0.5
`

func TestResavingsReadAlike(t *testing.T) {
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(crlf)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	want := written(t, parse(t, clean))
	for name, text := range map[string]string{
		"CRLF":             crlf,
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"byte-order mark":  "\ufeff" + crlf,
		"UTF-16LE":         encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":         encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"Windows-1252":     encode(charmap.Windows1252),
		"no final newline": strings.TrimSpace(clean),
		"empty lines":      "\n\t\n" + clean + "\n  \n",
		"tabs for spaces":  strings.ReplaceAll(clean, ": ", ":\t"),
		"document markers": "%YAML 1.2\n---\n" + clean + "...\n",
	} {
		t.Run(name, func(t *testing.T) {
			if got := written(t, parse(t, text)); got != want {
				t.Errorf("got\n%s\nwant\n%s", got, want)
			}
		})
	}
	if notes := parse(t, encode(charmap.Windows1252)).Notes; len(notes) != 1 {
		t.Errorf("got the notes %q, want one on the code page that was assumed", notes)
	}
}

func TestSpellingsReadAlike(t *testing.T) {
	for _, pair := range [][2]string{
		{"catalog: {objects: 10000}", "catalog: {objects: 1e4}"},
		{"catalog: {objects: 10000}", "catalog: {objects: '10_000'}"},
		{"aggregation: false", "aggregation: Off"},
		{"workload: {kind: zipf}", "workload: {kind: ZIPF}"},
		{"cache: {size: 100}", "cache: {size:100}"},
		{"sweep: {cache.size: [50, 100, 200]}", "sweep: {cache.size: [50,100,200]}"},
		{"seeds: 3", "seeds: [1, 2, 3]"},
		{"policies: [{name: lce}]", "policies: lce"},
		{"seeds: 1", "cache:\n  # size: 5\nevents:\nsweep:\n"},
		{"seeds: 1", "cache: {size: null}"},
		{"cache: {size: 100}", "cache: {size: 100 chunks}"},
		{"sweep: {cache.size: [1, 2]}", "sweep: {cache: {size: [1, 2]}}"},
		{"topology: {link: {delay: 1ms, loss: 1%}, access: {delay: 2ms, loss: 1%}}", "topology: {link: &l {delay: 1ms, loss: 0.01}, access: {<<: *l, delay: 2ms}}"},
		{`{"topology": {"links": [["007", "no"]]}}`, "topology: {links: [[007, no]]}"},
	} {
		if a, b := written(t, parse(t, pair[0])), written(t, parse(t, pair[1])); a != b {
			t.Errorf("%q reads as\n%s\nbut %q as\n%s", pair[0], a, pair[1], b)
		}
	}
}

func TestAmounts(t *testing.T) {
	for text, want := range map[string]scenario.Amount{
		"0": {}, "100": {Chunks: 100}, "1e3": {Chunks: 1000}, "100MB": {Bytes: 100e6}, "1.5 kib": {Bytes: 1536}, "0.05%": {Percent: 0.05}, "250 %": {Percent: 250},
	} {
		var got, again scenario.Amount
		if err := got.UnmarshalText([]byte(text)); err != nil || got != want {
			t.Errorf("%q is %+v, %v; want %+v", text, got, err, want)
		}
		if err := again.UnmarshalText([]byte(want.String())); err != nil || again != want {
			t.Errorf("%+v is written %q, which is %+v, %v", want, want, again, err)
		}
	}
}
