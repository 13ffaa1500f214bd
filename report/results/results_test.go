package results

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cachenet/cachenet/internal/testenv"
)

const stored = "../testdata/version1.json"

func sample(t *testing.T) *Results {
	r, err := Read(stored)
	testenv.Must(t, err)
	return r
}

func TestReadRefusesWhatItCannotTrust(t *testing.T) {
	text, err := os.ReadFile(stored)
	testenv.Must(t, err)
	good := string(text)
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
		path := filepath.Join(t.TempDir(), FileName)
		testenv.Must(t, os.WriteFile(path, []byte(text), 0o666))
		_, err := Read(path)
		testenv.Refused(t, err, path, want)
	}
	_, err = Read(t.TempDir())
	testenv.Refused(t, err, FileName)
}

func TestMergeRefusesWhatDoesNotBelongTogether(t *testing.T) {
	for want, spoil := range map[string]func(*Results){
		"of different scenarios": func(r *Results) { r.Fingerprint = "beef" },
		"different scenarios or": func(r *Results) { r.Planned = append(r.Planned, "one more") },
		"is there twice":         func(r *Results) { r.Runs[0].Summary.CacheHits++ },
	} {
		other := sample(t)
		spoil(other)
		_, err := Merge(sample(t), other)
		testenv.Refused(t, err, want)
	}
}

func storedText(t *testing.T) string {
	text, err := os.ReadFile(stored)
	testenv.Must(t, err)
	return string(text)
}

func TestReadAcceptsAByteOrderMark(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(storedText(t))
	testenv.Must(t, err)
	for _, text := range []string{"\ufeff" + storedText(t), wide} {
		got, err := Read(testenv.Write(t, FileName, text))
		if err != nil || !reflect.DeepEqual(got, sample(t)) {
			t.Errorf("with the mark % x it read other results, or failed: %v", text[:2], err)
		}
	}
}

func TestEveryRatioAndCountIsChecked(t *testing.T) {
	good := storedText(t)
	for pattern, bad := range map[string][]string{
		`"(\w*hit_ratio)":([\d.e-]+)`: {"-5", "1.01"},
		`"(requests|interests|cache_hits|aggregated|producer_hits|failed|failed_requests|retransmissions|insertions|evictions|data|\w*bytes)":(\d+)`: {"-1"},
	} {
		places := regexp.MustCompile(pattern).FindAllStringSubmatchIndex(good, -1)
		if len(places) < 10 {
			t.Fatalf("only %d values match %s", len(places), pattern)
		}
		for _, at := range places {
			for _, value := range bad {
				_, err := decode(FileName, []byte(good[:at[4]]+value+good[at[5]:]))
				testenv.Refused(t, err, good[at[2]:at[3]]+" is "+value)
			}
		}
	}
}

func TestReleasedOdditiesAreNotRefused(t *testing.T) {
	for _, text := range []string{
		`{"nodes": [{"counters": {"balance": -3}}]}`,
		`{"yardsticks": [{"hit_ratio": 1.0000000000000002}]}`,
		`{"summary": {"bytes": -8446744073709551616, "byte_hit_ratio": -0.4}}`, // 10,000 objects of 1,000 TB
	} {
		if _, err := DecodeRun([]byte(text)); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestProducerInterestsAreDerivedWhereMissing(t *testing.T) {
	const nodes = `"nodes": [{"role": "producer", "interests": 7}, {"role": "router", "interests": 100}, {"role": "producer", "interests": 5}]`
	for text, want := range map[string]int64{"{" + nodes + "}": 12, `{"summary": {"producer_interests": 9}, ` + nodes + "}": 9} {
		run, err := DecodeRun([]byte(text))
		testenv.Must(t, err)
		if got := run.Summary.ProducerInterests; got != want {
			t.Errorf("got %d, want %d", got, want)
		}
	}
}

func TestMergeMixesBuildsOnlyWhenAsked(t *testing.T) {
	shard := func(run int, version, build string) *Results {
		r := sample(t)
		r.Cachenet, r.Notes, r.Runs = version, nil, r.Runs[run:run+1]
		r.Runs[0].Build, r.Runs[0].Backend = build, "sim"
		return r
	}
	// One commit may go by two names, such as a tag and a pseudo-version.
	same, err := Merge(shard(0, "v1", "commit a"), shard(1, "v0-a", "commit a"))
	if err != nil || same.Notes != nil {
		t.Fatalf("one build gave %v, %v", same, err)
	}
	_, err = Merge(shard(0, "devel", "program a"), shard(1, "devel", "program b"))
	testenv.Refused(t, err, "program a", "program b")
	mixed, err := MergeMixed(shard(0, "devel", "program a"), shard(1, "devel", "program b"))
	testenv.Must(t, err)
	again, err := Merge(mixed, mixed)
	testenv.Must(t, err)
	if len(again.Notes) != 1 || !strings.Contains(again.Notes[0], "(program a, program b)") {
		t.Errorf("the notes are %q", again.Notes)
	}
}
