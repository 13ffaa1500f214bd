package report

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"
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
	holds(t, content(t, dir, pageFile), "Not faithful in 1 of 2 runs", "Of 3 claims", "lcd has the highest hit ratio: 40.0%", "<circle", "Hit ratio over time")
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

// shard is every third run, from the given one.
func shard(from int) *Results {
	r := ordinary().results()
	r.Runs = slices.DeleteFunc(r.Runs, func(run Run) bool { return run.Index%3 != from })
	return r
}

func TestMergeRestoresTheWhole(t *testing.T) {
	merged, err := Merge(shard(2), shard(0), shard(1), shard(0))
	must(t, err)
	if !reflect.DeepEqual(merged, ordinary().results()) || merged.Missing() != nil {
		t.Errorf("got %d runs, lacking %q", len(merged.Runs), merged.Missing())
	}
}

func TestMissingRunsAreNamed(t *testing.T) {
	other := shard(0)
	other.Cachenet, other.Runs[0].Backend = "v0.0.2", "docker"
	merged, err := Merge(shard(2), other)
	must(t, err)
	if want := []string{"lce seed 2", "lcd seed 2", "fix seed 2"}; !slices.Equal(merged.Missing(), want) {
		t.Errorf("got %q, want %q", merged.Missing(), want)
	}
	holds(t, content(t, written(t, merged, "none"), pageFile), "Missing 3 of 9 runs", "lce seed 2", "fix seed 2", "another build: v0.0.2", "different backends", "Ranking")
}
