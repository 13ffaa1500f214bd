package report

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
)

// leaves lists each value in a JSON text under its path.
func leaves(t *testing.T, path string, text json.RawMessage, into map[string]string) map[string]string {
	switch text[0] {
	case '{':
		var fields map[string]json.RawMessage
		must(t, json.Unmarshal(text, &fields))
		for key, field := range fields {
			leaves(t, path+"."+key, field, into)
		}
	case '[':
		var items []json.RawMessage
		must(t, json.Unmarshal(text, &items))
		for i, item := range items {
			leaves(t, fmt.Sprintf("%s[%d]", path, i), item, into)
		}
	default:
		into[path] = string(text)
	}
	return into
}

// testdata/version1.json stands for results that users have stored. It must never be changed.
func TestVersion1OpensWhole(t *testing.T) {
	const stored = "testdata/version1.json"
	r, err := Read(stored)
	must(t, err)
	dir := written(t, r, "none")
	before := leaves(t, "", json.RawMessage(content(t, stored)), map[string]string{})
	after := leaves(t, "", json.RawMessage(content(t, dir, resultsFile)), map[string]string{})
	delete(before, ".version")
	for path, was := range before {
		if after[path] != was {
			t.Errorf("%s was %s, and is now %q", path, was, after[path])
		}
	}
	holds(t, content(t, dir, pageFile), "Not faithful in 1 of 2 runs", "Of 3 claims", "lcd has the highest hit ratio: 40.0%", "Hit ratio over time", "<circle")
}

func TestWhatIsWrittenIsRead(t *testing.T) {
	p := ordinary()
	p.labels, p.seeds, p.sizes = p.labels[:1], 1, []Value{"10", "0.5%", "true", "null", "007", " 1"}
	want := p.results()
	dir := t.TempDir()
	must(t, writeData(dir, want.storable()))
	got, err := Read(dir)
	must(t, err)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the results changed; the runs are %q", got.Planned)
	}
	holds(t, content(t, dir, resultsFile), `"cache.size":10}`, `"cache.size":"0.5%"}`, `"cache.size":true}`)
}

func TestReadRefusesWhatItCannotTrust(t *testing.T) {
	good := content(t, "testdata/version1.json")
	edit := func(from, to string) string { return strings.Replace(good, from, to, 1) }
	for text, want := range map[string]string{
		"":                                       "is empty",
		"name: demo":                             "not cachenet's results",
		`{"version": 1, "name": "a package"}`:    "not cachenet's results",
		good[:len(good)/2]:                       "is damaged",
		edit(`"version":1`, `"version":2`):       "use a newer cachenet",
		edit(`"seed":1`, `"seed":"one"`):         "seed cannot be a JSON string",
		edit(`"index":1`, `"index":0`):           "would count twice",
		edit(`"index":1`, `"index":9`):           "runs were planned",
		edit(`"network":0`, `"network":1`):       "its network is number 1",
		edit(`"b":1`, `"b":99`):                  "joins nodes 0 and 99",
		edit(`"holds"`, `"maybe"`):               "has the verdict",
		edit(`"dir":"by-size"`, `"dir":"../up"`): "not a folder below",
	} {
		path := filepath.Join(t.TempDir(), resultsFile)
		must(t, os.WriteFile(path, []byte(text), 0o666))
		if _, err := Read(path); !badinput.Is(err) {
			t.Errorf("got %v, want bad input: %s", err, want)
		} else {
			holds(t, err.Error(), path, want)
		}
	}
	if _, err := Read(t.TempDir()); !badinput.Is(err) {
		t.Errorf("an empty folder gave %v", err)
	}
}
