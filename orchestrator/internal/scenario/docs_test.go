package scenario_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"maps"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

var update = flag.Bool("update", false, "write the JSON Schema anew")

const (
	schemaFile    = "../../../docs/scenario.schema.json"
	referenceFile = "../../../docs/scenario.md"
)

func TestStoredSchemaIsInStep(t *testing.T) {
	if *update {
		if err := os.WriteFile(schemaFile, scenario.Schema(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if stored, err := os.ReadFile(schemaFile); err != nil || !bytes.Equal(stored, scenario.Schema()) {
		t.Errorf("%s is out of date (%v); run go test ./orchestrator/internal/scenario -run Schema -update", schemaFile, err)
	}
}

type schema struct {
	Description string
	Properties  map[string]*schema
	Items       *schema
}

// gather adds the keys under s by their dotted names, except those within a key that ends is true of.
func (s *schema) gather(keys map[string]*schema, prefix string, ends func(key string) bool) {
	if s.Items != nil && s.Properties == nil {
		s = s.Items
	}
	for name, child := range s.Properties {
		if keys[prefix+name] = child; !ends(prefix + name) {
			child.gather(keys, prefix+name+".", ends)
		}
	}
}

func (s *schema) names() []string {
	keys := map[string]*schema{}
	s.gather(keys, "", func(string) bool { return false })
	return slices.Sorted(maps.Keys(keys))
}

// The reference has a row for each key. One that says "Keys as `other`" stands for those within it too.
func TestReferenceListsEveryKey(t *testing.T) {
	page, err := os.ReadFile(referenceFile)
	if err != nil {
		t.Fatal(err)
	}
	_, page, _ = bytes.Cut(page, []byte("\n## Keys\n"))
	page, _, _ = bytes.Cut(page, []byte("\n## "))
	like := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z_.]+)` \\|(?:.*Keys as `([a-z_.]+)`)?").FindAllSubmatch(page, -1) {
		like[string(row[1])] = string(row[2])
	}
	var root schema
	if err := json.Unmarshal(scenario.Schema(), &root); err != nil {
		t.Fatal(err)
	}
	keys := map[string]*schema{}
	root.gather(keys, "", func(key string) bool { return like[key] != "" })
	for key, s := range keys {
		other, listed := like[key]
		switch {
		case !listed:
			t.Errorf("%s has no row for %s", referenceFile, key)
		case s.Description == "":
			t.Errorf("%s has no doc tag", key)
		case other != "" && (keys[other] == nil || !slices.Equal(s.names(), keys[other].names())):
			t.Errorf("%s does not have the keys of %s", key, other)
		}
	}
	for key := range like {
		if keys[key] == nil {
			t.Errorf("%s lists %s, which is no key", referenceFile, key)
		}
	}
}
