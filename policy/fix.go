package policy

import (
	"maps"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

type fix struct {
	Base
	node *Node
	p    float64
}

func fixDefinition() Definition {
	return Definition{
		Name:    "fix",
		Aliases: []string{"FIX(p)", "Bernoulli"},
		Summary: "each cache keeps the chunk with a fixed probability (the ProbCache of Cho et al.)",
		Params:  []Param{Number("p", 0.1, 0, 1, "the probability of keeping a chunk")},
		New:     func(n *Node, v Values) Policy { return &fix{node: n, p: v.Number("p")} },
	}
}

// expandFix reads the papers' FIX(0.3) as fix with p: 0.3. Any other name comes back as it is.
func expandFix(name string, given map[string]string) (string, map[string]string, error) {
	p, opens := strings.CutPrefix(strings.ToLower(name), "fix(")
	p, closes := strings.CutSuffix(p, ")")
	if !opens || !closes || p == "p" {
		return name, given, nil
	}
	if _, twice := given["p"]; twice {
		return "", nil, badinput.Key("p", "%s states p already; name the policy fix to set p beside it", name)
	}
	values := map[string]string{"p": p}
	maps.Copy(values, given)
	return "fix", values, nil
}

func (f *fix) Keep(*Interest, *Data) bool { return f.node.Rand.Float64() < f.p }
