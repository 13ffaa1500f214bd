package study

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"

	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

// What a study says of its size is read from the scenarios that its results record, so that it stays true
// whatever --set changed.

// Size is how much of a paper's experiment is run.
type Size int

// The sizes.
const (
	// Full is the paper's size, which is how the scenarios are written.
	Full Size = iota
	// Reduced takes under a minute in sim.
	Reduced
	// Emulated is what two cores emulate faithfully in a few minutes.
	Emulated
)

// caption is the sentence that ends the caption of every figure.
func (size Size) caption(sets []string) string {
	text := "Run at " + [...]string{Full: "the full size", Reduced: "the reduced size", Emulated: "the small size for emulation"}[size]
	if len(sets) > 0 {
		text += ", changed with --set " + strings.Join(sets, ", ")
	}
	return text + "."
}

// keyValues is a resolved scenario as dotted keys, such as workload.duration, and their values.
type keyValues struct {
	keys   []string
	values map[string]string
}

// flatten reads a resolved scenario. It has no keys if the text is not YAML.
func flatten(scenario string) keyValues {
	flat := keyValues{values: map[string]string{}}
	var root yaml.MapSlice
	if err := yaml.UnmarshalWithOptions([]byte(scenario), &root, yaml.UseOrderedMap()); err == nil {
		flat.add("", root)
	}
	return flat
}

// add takes in a YAML value. An item of a list, such as a policy, goes by its label or its number.
func (f *keyValues) add(key string, value any) {
	text := fmt.Sprint(value)
	switch value := value.(type) {
	case yaml.MapSlice:
		for _, item := range value {
			f.add(strings.TrimPrefix(fmt.Sprint(key, ".", item.Key), "."), item.Value)
		}
		return
	case []any:
		items := make([]string, len(value))
		for i, item := range value {
			items[i] = fmt.Sprint(item)
			if fields, ok := item.(yaml.MapSlice); ok {
				items[i] = fmt.Sprint(i + 1)
				if at := slices.IndexFunc(fields, func(field yaml.MapItem) bool { return field.Key == "label" }); at >= 0 {
					items[i], fields = fmt.Sprint(fields[at].Value), slices.Delete(fields, at, at+1)
				}
				f.add(key+"."+items[i], fields)
			}
		}
		text = "[" + strings.Join(items, ", ") + "]"
	}
	f.keys, f.values[key] = append(f.keys, key), text
}

// differences lists the keys in which a part's runs differ from its full size.
func (p Part) differences(ran *report.Results) []string {
	scenario, err := p.Scenario(Full)
	var outline *orchestrator.Outline
	if err == nil {
		outline, err = orchestrator.Check(context.Background(), scenario, nil)
	}
	if err != nil {
		return []string{"the full size is unknown: " + err.Error()}
	}
	var found []string
	full, ours := flatten(outline.YAML), flatten(ran.Scenario)
	for _, key := range ours.keys {
		switch was, ok := full.values[key]; {
		case was == ours.values[key], key == "measure.interval": // The interval follows the run's length.
		case ok:
			found = append(found, fmt.Sprintf("%s is %s, not %s", key, ours.values[key], was))
		case !strings.HasPrefix(key, "policies."): // The key policies names any that were added.
			found = append(found, key+" is "+ours.values[key])
		}
	}
	return found
}

// differences has a sentence for each way in which the runs differ from the full size. It names the parts,
// unless all of them differ in that way.
func (s Study) differences(finished []*report.Results) []string {
	var lines []string
	parts := map[string][]string{}
	for i, ran := range finished {
		for _, line := range s.Parts[i].differences(ran) {
			if parts[line] == nil {
				lines = append(lines, line)
			}
			parts[line] = append(parts[line], s.Parts[i].folder())
		}
	}
	for i, line := range lines {
		if len(parts[line]) < len(finished) {
			lines[i] += " (in " + strings.Join(parts[line], ", ") + ")"
		}
		lines[i] += "."
	}
	return lines
}

var placeholder = regexp.MustCompile(`\{[^}]+\}`)

// assumed returns the assumptions with the values that were run, then the other readings and the rule for
// verdicts. An assumption about a key that the runs did not have is left out.
func (s Study) assumed(first *report.Results) []string {
	var lines []string
	ran := flatten(first.Scenario)
	for _, text := range s.assumptions {
		applies := true
		text = placeholder.ReplaceAllStringFunc(text, func(key string) string {
			value, ok := ran.values[strings.Trim(key, "{}")]
			applies = applies && ok
			return value
		})
		if applies {
			lines = append(lines, text)
		}
	}
	others := make([]string, len(s.open))
	for i, as := range s.open {
		others[i] = string(as)
	}
	return append(lines, "The verdicts follow the most literal reading of the paper. Each claim is also judged "+strings.Join(others, "; ")+
		". A verdict that changes then says so.", rule)
}
