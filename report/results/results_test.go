package results

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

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
