package scenario

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator/internal/yamldoc"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// formatVersion is the newest version of the format.
const formatVersion = 1

// Settings is the keys of a scenario.
type Settings struct {
	Version     int              `yaml:"version,omitempty" doc:"Version of the scenario format; default 1"`
	Name        string           `yaml:"name,omitempty" doc:"Name in the report and of the results folder; default the file's name"`
	Description string           `yaml:"description,omitempty" doc:"Text for the top of the report"`
	Topology    topo.Spec        `yaml:"topology,omitempty" doc:"The network: a name, a file or links"`
	Catalog     traffic.Catalog  `yaml:"catalog,omitempty" doc:"The objects and their sizes"`
	Workload    traffic.Workload `yaml:"workload,omitempty" doc:"Who asks for what, and when"`
	Cache       Cache            `yaml:"cache,omitempty" doc:"Which routers have a cache, and of what size"`
	Aggregation *bool            `yaml:"aggregation,omitempty" doc:"Whether an Interest may join another's PIT entry; default true"`
	Forwarding  string           `yaml:"forwarding,omitempty" doc:"Forwarding strategy: shortest, best-route, multicast, random or asf; default shortest"`
	Policies    []Policy         `yaml:"policies,omitempty" doc:"The policies to compare; default none, lce and lcd"`
	Measure     Measure          `yaml:"measure,omitempty" doc:"What is measured, and how finely"`
	Events      []Event          `yaml:"events,omitempty" doc:"Changes to the network in mid-run"`
	Sweep       *yamldoc.Node    `yaml:"sweep,omitempty" doc:"Dotted keys, each with a list of values; the product of the lists is run"`
	Seeds       Seeds            `yaml:"seeds" doc:"A count N for the seeds 1 to N, or a list of seeds; default 1"`
}

// Cache is a scenario's cache section.
type Cache struct {
	Size      *Amount     `yaml:"size,omitempty" doc:"Size of each cache: chunks, bytes as in 100MB, or a share of the catalogue as in 1%; default 100"`
	Total     *Amount     `yaml:"total,omitempty" doc:"Size to be shared out among the caches, instead of size"`
	By        string      `yaml:"by,omitempty" enum:"even,betweenness,degree,closeness,eccentricity,graph,stress" doc:"How total is shared out: evenly, or in proportion to a centrality; default even"`
	At        []string    `yaml:"at,omitempty" doc:"Routers with a cache: all, edge (those with a consumer), core (the others) or a list; default all"`
	Eviction  string      `yaml:"eviction,omitempty" doc:"Eviction of the policies that name none; default lru"`
	MaxObject *units.Size `yaml:"max_object,omitempty" doc:"Size of the largest object that caches keep; default no limit"`
	Overrides []Override  `yaml:"overrides,omitempty" doc:"Routers that differ from the rest; a later entry wins"`
}

// Override gives some routers their own cache size, policy or eviction.
type Override struct {
	At        []string    `yaml:"at,omitempty" doc:"The routers: all, edge, core or a list"`
	Size      *Amount     `yaml:"size,omitempty" doc:"Size of each of their caches; 0 for none"`
	Policy    *Policy     `yaml:"policy,omitempty" doc:"Policy that they run in every run"`
	Eviction  string      `yaml:"eviction,omitempty" doc:"Eviction that they use in every run"`
	MaxObject *units.Size `yaml:"max_object,omitempty" doc:"Size of the largest object that they keep"`
}

// Policy is a policy with its eviction and the parameters of both.
type Policy struct {
	Name       string            `yaml:"name,omitempty" doc:"Name of the policy; cachenet policies lists them with their parameters"`
	Eviction   string            `yaml:"eviction,omitempty" doc:"Name of the eviction; default cache.eviction, or the policy's own"`
	Label      string            `yaml:"label,omitempty" doc:"Name in tables and charts; default the name and what sets it apart"`
	Forwarding string            `yaml:"forwarding,omitempty" doc:"Forwarding strategy in the runs of this entry; default the scenario's"`
	Values     map[string]string `yaml:",inline"`
}

// SetScalar reads the short form, a policy's name.
func (p *Policy) SetScalar(name string) error {
	*p = Policy{Name: name}
	return nil
}

// Measure is a scenario's measure section.
type Measure struct {
	Estimators bool            `yaml:"estimators" doc:"Measure the four popularity estimators at every router; default false"`
	Interval   *units.Duration `yaml:"interval,omitempty" doc:"Width of the timeline's bins, in the workload's time; default a round figure that gives up to 120"`
	RankBy     string          `yaml:"rank_by,omitempty" doc:"The column of summary.csv that ranks the policies in the report; default hit_ratio"`
	Requests   bool            `yaml:"requests,omitempty" doc:"Write a row for every request, into requests/RUN-INDEX.csv.gz; default false"`
}

// Event changes a link or restarts a router.
type Event struct {
	At     *units.Duration `yaml:"at,omitempty" doc:"Time since the run began, warm-up included, in the workload's time"`
	Link   []string        `yaml:"link,omitempty" doc:"The two ends of the link to change"`
	Router string          `yaml:"router,omitempty" doc:"The router to restart"`
	State  string          `yaml:"state,omitempty" enum:"up,down,restart" doc:"up or down for a link, restart for a router"`
	Delay  *units.Duration `yaml:"delay,omitempty" doc:"The link's new delay"`
	Rate   *units.Rate     `yaml:"rate,omitempty" doc:"The link's new rate"`
	Loss   *units.Fraction `yaml:"loss,omitempty" doc:"The link's new loss"`
}

// Schema returns the JSON Schema of a scenario.
func Schema() []byte {
	s := yamldoc.SchemaOf[Settings]()
	s.Title = "cachenet scenario"
	text, _ := json.MarshalIndent(s, "", "  ") // strings, lists and maps always marshal
	return append(text, '\n')
}

// The limits of an Amount. A total may well be several times the catalogue.
const (
	maxAmount  = 1 << 56
	maxPercent = 1e6
)

// Amount is a cache size, in chunks, bytes or percent. At most one of its fields is not 0.
type Amount struct {
	Chunks int64
	Bytes  units.Size
	// Percent is of the catalogue.
	Percent float64
}

// UnmarshalText implements encoding.TextUnmarshaler. It reads 100, 100 chunks, 100MB and 1%.
func (a *Amount) UnmarshalText(text []byte) error {
	*a = Amount{}
	word := strings.ToLower(strings.TrimSpace(string(text)))
	ok := false
	if number, percent := strings.CutSuffix(word, "%"); percent {
		a.Percent, ok = yamldoc.Number(strings.TrimSpace(number))
		ok = ok && a.Percent >= 0 && a.Percent <= maxPercent
	} else if strings.HasSuffix(word, "b") {
		ok = a.Bytes.UnmarshalText(text) == nil && a.Bytes <= maxAmount
	} else {
		n, err := yamldoc.Whole(strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(word, "chunks"), "chunk")))
		a.Chunks, ok = int64(n), err == nil && n <= maxAmount
	}
	if !ok {
		return fmt.Errorf("%.80q is not a cache size; write a whole number of chunks as in 100, bytes as in 100MB or 1GiB, or a share of the catalogue as in 1%%", text)
	}
	return nil
}

func (a Amount) String() string {
	switch {
	case a.Bytes != 0:
		return a.Bytes.String()
	case a.Percent != 0:
		return strconv.FormatFloat(a.Percent, 'f', -1, 64) + "%"
	}
	return strconv.FormatInt(a.Chunks, 10)
}

// MarshalText implements encoding.TextMarshaler.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// Seeds is the seeds that each policy runs under. The zero Seeds is the seed 1.
type Seeds struct {
	count int
	list  []uint64
}

// Len is the number of seeds.
func (s Seeds) Len() int { return max(s.count, len(s.list), 1) }

// At returns the i-th seed, counted from 0.
func (s Seeds) At(i int) uint64 {
	if s.list != nil {
		return s.list[i]
	}
	return uint64(i + 1)
}

// SetScalar reads a count N, for the seeds 1 to N, or a list without its brackets: 1,2,3.
func (s *Seeds) SetScalar(text string) error {
	if strings.Contains(text, ",") {
		if regexp.MustCompile(`^\d{1,3},\d{3}$|,0\d\d(,|$)`).MatchString(text) {
			return fmt.Errorf("%.80q may be a count or a list of seeds; write a count without commas, or a list as in [1, 500]", text)
		}
		seeds := strings.Split(text, ",")
		for i := range seeds {
			seeds[i] = strings.TrimSpace(seeds[i])
		}
		return s.SetList(seeds)
	}
	n, err := yamldoc.Whole(text)
	if err != nil || n < 1 || n > maxRuns {
		return fmt.Errorf("%.80q is not a count of seeds; write 1 to %d, or the seeds themselves as a list, as in [42]", text, maxRuns)
	}
	*s = Seeds{count: int(n)}
	return nil
}

// SetList reads the seeds themselves.
func (s *Seeds) SetList(texts []string) error {
	if len(texts) == 0 {
		return errors.New("the list is empty; write a count, or seeds as in [1, 2, 3]")
	}
	*s = Seeds{}
	seen := map[uint64]bool{}
	for _, text := range texts {
		seed, err := yamldoc.Whole(text)
		if err != nil {
			return err
		}
		if seen[seed] {
			return fmt.Errorf("seed %d is listed twice, and would count as two samples; remove one", seed)
		}
		seen[seed], s.list = true, append(s.list, seed)
	}
	return nil
}

// Shorthand writes the seeds 1 to N as a count, and any others as a list.
func (s *Seeds) Shorthand() *yamldoc.Node {
	list, counted := &yamldoc.Node{Kind: yamldoc.List}, true
	for i, seed := range s.list {
		list.Items = append(list.Items, &yamldoc.Node{Text: strconv.FormatUint(seed, 10)})
		counted = counted && seed == uint64(i+1)
	}
	if counted {
		return &yamldoc.Node{Text: strconv.Itoa(s.Len())}
	}
	return list
}
