package policy_test

import (
	"strings"
	"testing"

	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/policy/policytest"
)

func TestBuiltinsPassTheChecksOfAdd(t *testing.T) {
	var r policy.Registry
	for _, d := range policy.Builtin().Policies() {
		if err := r.Add(d); err != nil {
			t.Error(err)
		}
	}
	for _, d := range policy.Builtin().Evictions() {
		if err := r.AddEviction(d); err != nil {
			t.Error(err)
		}
	}
}

func TestAddRefusesMalformedDefinitions(t *testing.T) {
	create := func(*policy.Node, policy.Values) policy.Policy { return policy.Base{} }
	with := func(params ...policy.Param) policy.Definition {
		return policy.Definition{Name: "mine", New: create, Params: params}
	}
	for want, d := range map[string]policy.Definition{
		`"allcache" is taken`:       {Name: "allcache", New: create},
		`"LRU" is taken`:            {Name: "mine", Aliases: []string{"LRU"}, New: create},
		"a letter followed by":      {Name: "my/own", New: create},
		"New is not set":            {Name: "mine"},
		`its eviction "own"`:        {Name: "mine", New: create, Evictions: []policy.OwnEviction{{Name: "own"}}},
		`"label" is taken`:          with(policy.Integer("label", 1, 0, 2, "")),
		`"k" is taken`:              with(policy.Integer("k", 1, 0, 2, ""), policy.Number("k", 1, 0, 2, "")),
		"not a number from 0 to 2":  with(policy.Number("k", 3, 0, 2, "")),
		"with Number, Integer, Dur": with(policy.Param{Name: "k"}),
	} {
		if err := policy.Builtin().Add(d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// mru evicts the chunk that was used last.
type mru struct {
	policy.EvictionBase
	last policy.Slot
}

func (e *mru) Insert(slot policy.Slot, _ *policy.Data) { e.last = slot }
func (e *mru) Hit(slot policy.Slot)                    { e.last = slot }
func (e *mru) Victim() policy.Slot                     { return e.last }
func (e *mru) Remove(policy.Slot)                      { e.last = policy.NoSlot }

func TestAnAddedEvictionRunsWithABuiltinPolicy(t *testing.T) {
	r := policy.Builtin()
	if err := r.AddEviction(policy.EvictionDefinition{
		Name: "mru", New: func(*policy.Node, policy.Values) policy.Eviction { return &mru{} },
	}); err != nil {
		t.Fatal(err)
	}
	net := policytest.New(t, config{Policies: r, Policy: "lce", Eviction: "MRU", Routers: policytest.Line(2, "A")})
	walk(t, net, "A", step{1, "A[1]"}, step{2, "A[1 2]"}, step{3, "A[1 3]"}, step{1, "A[1 3]"}, step{4, "A[3 4]"})
	if _, err := policy.Builtin().Resolve("lce", "mru", nil); err == nil {
		t.Error("the eviction leaked into another registry")
	}
}
