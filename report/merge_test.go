package report

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
)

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

func TestMergeRefusesWhatDoesNotBelongTogether(t *testing.T) {
	for want, spoil := range map[string]func(*Results){
		"of different scenarios": func(r *Results) { r.Fingerprint = "beef" },
		"different scenarios or": func(r *Results) { r.Planned = append(r.Planned, "one more") },
		`"lce seed 1" is there`:  func(r *Results) { r.Runs[0].Summary.CacheHits++ },
	} {
		other := shard(0)
		spoil(other)
		if _, err := Merge(shard(0), other); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
