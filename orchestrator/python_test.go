//go:build unix

package orchestrator_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
)

// troubled has overlapping requests, loss, a link that fails and a router that restarts.
const troubled = `
version: 1
topology:
  links: [[a, b], [b, c], [b, d], [c, d], [a, d]]
  link: {delay: 5ms, loss: 2%}
  producers: [a]
  consumers: [c, d]
catalog: {objects: 60, size: 3KiB, chunk: 1KiB}
workload: {alpha: 0.9, rate: 400, warmup: 50, requests: 300}
cache: {size: 24KiB}
events:
  - {at: 300ms, link: [a, d], state: down}
  - {at: 500ms, router: b, state: restart}
`

func withPython(t *testing.T, file string) (*policy.Registry, error) {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		testenv.Unavailable(t, "python3 is not installed")
	}
	python, err := policy.LoadPython(t.Context(), file)
	if err != nil {
		return nil, err
	}
	registry := policy.Builtin()
	testenv.Must(t, registry.Add(probeDefinition()))
	return registry.WithPython(python)
}

// simulatePython runs troubled with a Python file. sets holds keys and values in turn.
func simulatePython(t *testing.T, file string, sets ...string) ([]report.Run, error) {
	t.Helper()
	registry, err := withPython(t, file)
	testenv.Must(t, err)
	s, err := orchestrator.Parse("troubled", []byte(troubled), ".")
	testenv.Must(t, err)
	for i := 0; i < len(sets); i += 2 {
		testenv.Must(t, s.Set(sets[i], sets[i+1]))
	}
	results, err := orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim, Policies: registry, Jobs: 2})
	if err != nil {
		return nil, err
	}
	return results.Runs, nil
}

func pythonFile(t *testing.T, source string) string {
	return testenv.Write(t, "mine.py", "import os, random, sys\nfrom cachenet import *\n"+source)
}

// measured is a run without the names of its policies.
func measured(t *testing.T, run report.Run) string {
	run.Index, run.Label, run.Variant = 0, "", nil
	text, err := json.Marshal(run)
	testenv.Must(t, err)
	return strings.ReplaceAll(string(text), `"py-`, `"`)
}

func TestPythonGivesExactlyTheResultsOfGo(t *testing.T) {
	t.Parallel()
	const values = "period: 30ms, ahead: 2, step: 0.25, mode: BB, word: é"
	runs, err := simulatePython(t, "testdata/python/ports.py", "policies", `[lcd, py-lcd, mcd, {name: py-mcd, eviction: py-lru},
		{name: lce, eviction: lru}, {name: lce, eviction: py-lru}, {name: probe, `+values+`}, {name: py-probe, `+values+`}]`)
	testenv.Must(t, err)
	for i := 0; i < len(runs); i += 2 {
		if runs[i].Summary.CacheHits == 0 || runs[i].Summary.Evictions == 0 {
			t.Errorf("%s has no hits or no evictions", runs[i].Label)
		}
		if want, got := measured(t, runs[i]), measured(t, runs[i+1]); got != want {
			at := 0
			for got[at] == want[at] {
				at++
			}
			at = max(at-100, 0)
			t.Errorf("%s differs from %s:\n%.300s\n%.300s", runs[i+1].Label, runs[i].Label, got[at:], want[at:])
		}
	}
	for _, hook := range strings.Fields("arrive forward join abandon serve keep admit chunk_evicted keep_unsolicited timer receive_message run_ended") {
		if counter(runs[7], hook) == 0 {
			t.Errorf("the probe's %s was never called", hook)
		}
	}
	if !reflect.DeepEqual(runs[7].Variant, runs[6].Variant) {
		t.Errorf("the probe in Python is marked %q, and in Go %q", runs[7].Variant, runs[6].Variant)
	}
}

func counter(run report.Run, name string) (sum int64) {
	for _, n := range run.Nodes {
		sum += n.Counters[name]
	}
	return sum
}

func TestARunHasOneInterpreterAndRepeats(t *testing.T) {
	t.Parallel()
	file := pythonFile(t, `
made, at_import = [], random.getrandbits(40)
class P(Policy):
    name = "p"
    def __init__(self): made.append(self.node.name)
    def run_ended(self):
        self.node.count("x" * 200_000)  # longer than a mailbox
        if self.node.name == "a":
            for name, n in dict(made=len(made), at_import=at_import, hash=hash("text") >> 8,
                                random=random.getrandbits(40), own=self.node.rand.getrandbits(40)).items():
                self.node.count(name, n)
`)
	var both [2][]report.Run
	for i := range both {
		var err error
		both[i], err = simulatePython(t, file, "policies", "p", "seeds", "2")
		testenv.Must(t, err)
	}
	for i, run := range both[0] {
		// Four routers, one of them twice, and the producer.
		if made, long := counter(run, "made"), counter(run, strings.Repeat("x", 200_000)); made != 6 || long != 5 {
			t.Errorf("seed %d: %d instances share a list, and %d ended; want 6 and 5", run.Seed, made, long)
		}
		if measured(t, run) != measured(t, both[1][i]) {
			t.Errorf("seed %d does not repeat", run.Seed)
		}
	}
	for _, name := range []string{"at_import", "random", "own"} {
		if counter(both[0][0], name) == counter(both[0][1], name) {
			t.Errorf("two seeds draw the same for %s", name)
		}
	}
}

func TestLongMessagesReachPython(t *testing.T) {
	t.Parallel()
	file := pythonFile(t, "class P(Policy):\n name = 'p'\n text = Text('ab' * 99_000 + 'c')\n def run_ended(self): self.node.count(self.text[-3:], len(self.text))")
	runs, err := simulatePython(t, file, "policies", "p")
	testenv.Must(t, err)
	if got := counter(runs[0], "abc"); got != 5*198_001 {
		t.Errorf("five nodes got %d characters", got)
	}
}

func TestPythonMistakesFailTheRun(t *testing.T) {
	t.Parallel()
	const keep = "def keep(self, interest, data): "
	for body, want := range map[string]string{
		keep + "return 1 / 0":                                                  "in P.keep: an exception was raised\nTraceback (most recent call last):\n  File \"FILE\", line 5, in keep\n    " + keep + "return 1 / 0",
		keep + "sys.exit(0)":                                                   "SystemExit: 0",
		keep + "os._exit(7)":                                                   "in P.keep: the Python interpreter ended unexpectedly (exit status 7)",
		keep + "pass":                                                          "in P.keep: it returned None; return True or False",
		keep + "self.node.fail('no model')":                                    "in P.keep: no model",
		keep + "return interest.share > 0":                                     "Interest.share is an oracle",
		keep + "data.size = 1":                                                 "Data.size cannot be set",
		keep + "interest.target = 1":                                           "Interest.target can be set only during arrive",
		keep + "data.tag = bytes(17)":                                          "a tag holds at most 16 bytes",
		keep + "self.node.send(0, b'')":                                        "must declare needs = cachenet.Needs(network=True)",
		keep + "self.node.cache.evict(99)":                                     "ValueError: slot 99 holds no chunk",
		keep + "self.node.after(0); return True":                               "class P does not define timer",
		"def forward(self, interest): return False":                            "this hook decides nothing",
		"def __init__(self): self.node.cache.used()":                           "is a producer, and has no cache",
		"def __init__(self, all=[]): all.append(self.node); all[0].count('x')": "is used while another is being called",
		keep + "return True\n class E(Eviction):\n  name = 'e'\n  def victim(self): return 99\n evictions = [E]": "E.victim returned slot 99, which holds no chunk",
	} {
		t.Run(body, func(t *testing.T) {
			t.Parallel()
			file := pythonFile(t, "class P(Policy):\n name = 'p'\n "+body)
			_, err := simulatePython(t, file, "policies", "p")
			if want = strings.Replace(want, "FILE", file, 1); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "policy p at ") {
				t.Errorf("got %v\nwant %s", err, want)
			}
		})
	}
}

func TestBadPythonDefinitionsAreRefused(t *testing.T) {
	t.Parallel()
	const p = "class P(Policy):\n name = 'p'\n "
	for source, want := range map[string]string{
		"":                               "defines no subclass",
		"class P(Policy): pass":          `class P has no name; add name = "p"`,
		"class P(Policy): name = 'LCD'":  `class P: add policy "LCD": the name "LCD" is taken`,
		"class E(Eviction): name = 'e'":  "must define victim",
		p + "def Keep(self, i, d): pass": "did you mean keep?",
		p + "def run_end(self): pass":    "did you mean run_ended?",
		p + "def victim(self): pass":     "never called on a cachenet.Policy",
		p + "def on_data(self): pass":    "but no hook",
		p + "def place(self): pass":      "which only Go has",
		p + "def needs(self): pass":      "they cannot depend on parameters",
		p + "share = Number(2, 0, 1)":    "not a number from 0 to 1",
		p + "every = Duration('10s')":    `"10s" is no duration`,
		p + "timer = Duration(1)":        "has a parameter timer",
		"raise KeyError('early')":        "KeyError: 'early'",
		"def broken(:":                   "SyntaxError",
	} {
		t.Run(source, func(t *testing.T) {
			t.Parallel()
			file := pythonFile(t, source)
			if _, err := withPython(t, file); !orchestrator.IsBadInput(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), file) {
				t.Errorf("got %v\nwant the file, and %s", err, want)
			}
		})
	}
}

func TestLearnedExampleTrainsInTheWarmUpAndSavesItsModel(t *testing.T) {
	t.Parallel()
	const file = "../examples/python/learned.py"
	if source, err := os.ReadFile(file); err != nil || strings.Count(string(source), "\n") >= 80 {
		t.Errorf("the example is not under 80 lines: %v", err)
	}
	registry, err := withPython(t, file)
	testenv.Must(t, err)
	model := func(requests string) (weights [3]float64) {
		prefix := filepath.Join(t.TempDir(), "m")
		s, err := orchestrator.Load("../examples/python/learned.yaml")
		testenv.Must(t, err)
		for key, value := range map[string]string{
			"policies": "[{name: learned, horizon: 100, save: " + prefix + "}]", "seeds": "1", "workload.warmup": "3000", "workload.requests": requests,
		} {
			testenv.Must(t, s.Set(key, value))
		}
		_, err = orchestrator.Run(t.Context(), s, orchestrator.Options{Backend: orchestrator.Sim, Policies: registry})
		testenv.Must(t, err)
		saved, _ := filepath.Glob(prefix + "-*-seed1.json")
		if len(saved) != 3 {
			t.Fatalf("three edge routers saved %q", saved)
		}
		text, err := os.ReadFile(saved[0])
		testenv.Must(t, err)
		testenv.Must(t, json.Unmarshal(text, &weights))
		return weights
	}
	// Under Zipf's law most chunks do not come again soon, and frequent ones do.
	if short, long := model("10"), model("1000"); short != long || short[0] >= 0 || short[1] <= 0 {
		t.Errorf("the weights are %v after 10 counted requests, and %v after 1000", short, long)
	}
}
