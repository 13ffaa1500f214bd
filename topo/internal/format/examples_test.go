package format

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"
)

// documented returns the manual's examples by format.
func documented(t testing.TB) map[string][]string {
	t.Helper()
	page, err := os.ReadFile("../../../docs/topologies.md")
	if err != nil {
		t.Fatal(err)
	}
	examples := map[string][]string{}
	for _, section := range strings.Split(strings.ReplaceAll(string(page), "\r", ""), "\n### `")[1:] {
		format, body, _ := strings.Cut(section, "`")
		for _, block := range regexp.MustCompile("(?s)```\\w+\n(.*?)```").FindAllStringSubmatch(body, -1) {
			examples[format] = append(examples[format], block[1])
		}
	}
	examples["intra-weights"] = examples["intra"]
	return examples
}

func TestTheManualsExamples(t *testing.T) {
	want := map[string][]string{
		"graphml":       {"Oslo-Bergen 5ms; Bergen-Stavanger 2ms"},
		"gml":           {"Oslo-Bergen 5ms; Bergen-Stavanger 400km"},
		"node-link":     {"Oslo-Bergen 5ms; Bergen-Stavanger 400km"},
		"dot":           {"Oslo-Bergen 5ms 100Mbps; Bergen-Stavanger 2ms 100Mbps"},
		"sndlib":        {"Oslo-Bergen 100Mbps; Bergen-Stavanger"},
		"sndlib-xml":    {"Oslo-Bergen 100Mbps; Bergen-Stavanger"},
		"brite":         {"0-1 1.02ms 100Mbps; 1-2 530us 10Mbps"},
		"gt-itm":        {"0-1; 1-2"},
		"caida":         {"64496-64497; 64497-64498"},
		"cch":           {"1-2; 2-3"},
		"intra":         {"Oslo,+Norway1-Bergen,+Norway2 5ms; Bergen,+Norway2-Stavanger,+Norway3 2ms"},
		"intra-weights": {"Oslo,+Norway1-Bergen,+Norway2 w5; Bergen,+Norway2-Stavanger,+Norway3 w2"},
		"ndnsim":        {"Oslo-Bergen 5ms 100Mbps q50 w1; Bergen-Stavanger 2ms 10Mbps 1% q20 w1"},
		"minindn":       {"Oslo-Bergen 5ms 100Mbps; Bergen-Stavanger 2ms 10Mbps 1% q20"},
		"edgelist":      {"Oslo-Bergen 5ms 100Mbps; Bergen-Stavanger 2ms 10Mbps", "Oslo-Bergen 5ms 100Mbps; Bergen-Stavanger 2ms 1%"},
	}
	examples := documented(t)
	for _, r := range readers() {
		format := r.names[0]
		if len(examples[format]) == 0 || len(examples[format]) != len(want[format]) {
			t.Fatalf("the manual has %d examples of %s", len(examples[format]), format)
		}
		for i, text := range examples[format] {
			// The name tells nothing, but for weights.
			name := map[bool]string{true: "weights", false: "net"}[format == "intra-weights"]
			for saving, raw := range savings(t, text) {
				g, detected, err := parse(name, raw, Options{})
				if err != nil {
					t.Errorf("%s, %s: %v", format, saving, err)
				} else if detected != format || links(g) != want[format][i] || len(g.Routers) != 3 {
					t.Errorf("%s, %s: read as %s, %d routers, %s", format, saving, detected, len(g.Routers), links(g))
				}
			}
		}
	}
}

func TestTheManualsTableListsEveryFormat(t *testing.T) {
	page, err := os.ReadFile("../../../docs/topologies.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range formatNames() {
		if !strings.Contains(string(page), "\n| [`"+name+"`](#") {
			t.Errorf("the table of formats lacks %s", name)
		}
	}
}

func TestDelayFromDistance(t *testing.T) {
	g := mustParse(t, `graph [ node [ id 1 lat 0 lon 0 ] node [ id 2 lat 0 lon 90 ] node [ id 3 ]
		edge [ source 1 target 2 ] edge [ source 1 target 3 dist 400 ] edge [ source 2 target 3 ] ]`)
	// A quarter of the equator is 10,007.5 km.
	for i, want := range []time.Duration{50038 * time.Microsecond, 2 * time.Millisecond} {
		if got := g.FibreDelay(g.Links[i]); got == nil || time.Duration(*got) != want {
			t.Errorf("link %d takes %v, want %v", i, got, want)
		}
	}
	if got := g.FibreDelay(g.Links[2]); got != nil {
		t.Errorf("a link of unknown length takes %v", got)
	}
}
