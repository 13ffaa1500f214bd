package results

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"
)

// A large faulty file is not read again, so the stream itself must notice every fault.
func TestStreamReadsWhatUnmarshalDoes(t *testing.T) {
	const text = `{"version":1,"runs":[{"index":0,"nodes":[{"name":"a","interests":3}]},{"index":1}],"later":[1],"planned":["x","y"]}`
	stream := func(text string) (r Results, err error) {
		err = NewSpool(100).stream(json.NewDecoder(strings.NewReader(text)), &r)
		return r, err
	}
	var want Results
	if err := json.Unmarshal([]byte(text), &want); err != nil {
		t.Fatal(err)
	}
	if got, err := stream(text + "\n"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
	faulty := []string{text + text, strings.Replace(text, ":3", ":-3", 1), strings.Replace(text, ":3", `:"3"`, 1), `{"runs":{}}`}
	for end := range len(text) {
		faulty = append(faulty, text[:end])
	}
	for _, text := range faulty {
		if _, err := stream(text); err == nil {
			t.Errorf("%s was read", text)
		}
	}
}
