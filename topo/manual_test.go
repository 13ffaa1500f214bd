package topo_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

func manual(t *testing.T) string {
	t.Helper()
	page, err := os.ReadFile("../docs/topologies.md")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(page), "\r", "")
}

// The count for transit-stub also shows that a seed keeps giving the same network.
func TestTheManualListsTheBuiltIns(t *testing.T) {
	page := manual(t)
	for _, name := range graph.BuiltinNames() {
		d := describe(t, name)
		rows := []string{fmt.Sprintf("| `%s` | %d | %d |", name, d.Routers, d.Links)}
		_, filled, err := topo.Build(topo.Spec{Name: name}, ".")
		if err != nil {
			t.Fatal(err)
		}
		for param, value := range filled.Params {
			rows = append(rows, fmt.Sprintf("| `%s` | `%s` | %s |", name, param, value))
		}
		for _, row := range rows {
			if !strings.Contains(page, row) {
				t.Errorf("the manual lacks the row %s", row)
			}
		}
	}
}

func TestTheManualsScenarios(t *testing.T) {
	// The short forms are the scenario reader's to expand.
	longhand := strings.NewReplacer("- [Oslo, Bergen]", "- between: [Oslo, Bergen]", "consumers: all", "consumers: [all]", "producers: 3", `producers: ["3"]`)
	var consumers []int
	for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(manual(t), -1) {
		var scenario struct{ Topology topo.Spec }
		if err := yaml.UnmarshalWithOptions([]byte(longhand.Replace(block[1])), &scenario, yaml.Strict()); err != nil {
			t.Fatal(err)
		}
		consumers = append(consumers, len(names(build(t, scenario.Topology), topo.Consumer)))
	}
	if fmt.Sprint(consumers) != "[3 20 4 60]" {
		t.Errorf("the scenarios have %v consumers", consumers)
	}
}
