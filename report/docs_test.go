package report

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// fields lists a struct's keys in JSON under its name, and those of the structs that it holds.
// An embedded struct is described apart from the one that it is in.
func fields(t reflect.Type, into map[string][]string) {
	for slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}, t.Kind()) {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || into[t.Name()] != nil {
		return
	}
	for field := range t.Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "-" || !field.IsExported() {
			continue // JSON leaves it out.
		}
		if !field.Anonymous {
			into[t.Name()] = append(into[t.Name()], key)
		}
		fields(field.Type, into)
	}
}

func TestTheReferenceHasEveryFieldAndFile(t *testing.T) {
	doc := content(t, "../docs/results.md")
	want, got := map[string][]string{}, map[string][]string{}
	fields(reflect.TypeFor[Results](), want)
	heading, quoted := "", regexp.MustCompile("`([^`]+)`")
	for line := range strings.Lines(doc) {
		if strings.HasPrefix(line, "#") {
			heading = strings.TrimSpace(strings.TrimPrefix(line, "### "))
		} else if strings.HasPrefix(line, "| `") && !strings.HasPrefix(heading, "#") {
			for _, key := range quoted.FindAllStringSubmatch(strings.Split(line, "|")[1], -1) {
				got[heading] = append(got[heading], key[1])
			}
		}
	}
	for name, keys := range want {
		if !slices.Equal(slices.Sorted(slices.Values(got[name])), slices.Sorted(slices.Values(keys))) {
			t.Errorf("### %s describes %q, but the fields are %q", name, got[name], keys)
		}
		delete(got, name)
	}
	if len(got) > 0 {
		t.Errorf("the results have no %q", got)
	}
	for _, name := range []string{pageFile, resultsFile, summaryFile, nodesFile, linksFile, scenarioFile, figuresDir + "/"} {
		holds(t, doc, "| `"+name+"`")
	}
	for _, f := range partsFiles {
		for _, column := range f.header {
			holds(t, doc, "`"+column+"`")
		}
	}
}
