package scenario

import (
	"encoding/json"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// Version is the newest version of the format.
const Version = 1

// Settings is the keys of a scenario.
type Settings struct {
	Version     int              `yaml:"version,omitempty" doc:"Version of the scenario format; default 1"`
	Name        string           `yaml:"name,omitempty" doc:"Name in the report and of the results folder; default the file's name"`
	Description string           `yaml:"description,omitempty" doc:"Text for the top of the report"`
	Topology    topo.Spec        `yaml:"topology,omitempty" doc:"The network: a name, a file or links"`
	Catalog     traffic.Catalog  `yaml:"catalog,omitempty" doc:"The objects and their sizes"`
	Workload    traffic.Workload `yaml:"workload,omitempty" doc:"Who asks for what, and when"`
	Cache       Cache            `yaml:"cache,omitempty" doc:"Which routers have a cache, and of what size"`
	Aggregation *bool            `yaml:"aggregation,omitempty" doc:"Whether an Interest may join another's pending entry; default true"`
	Policies    []Policy         `yaml:"policies,omitempty" doc:"The policies to compare; default none, lce and lcd"`
	Measure     Measure          `yaml:"measure,omitempty" doc:"What is measured, and how finely"`
	Events      []Event          `yaml:"events,omitempty" doc:"Changes to the network in mid-run"`
	Sweep       *tree.Node       `yaml:"sweep,omitempty" doc:"Dotted keys, each with a list of values; the product of the lists is run"`
	Seeds       Seeds            `yaml:"seeds" doc:"A count N for the seeds 1 to N, or a list of seeds; default 1"`
}

// Cache is a scenario's cache section.
type Cache struct {
	Size      *Amount    `yaml:"size,omitempty" doc:"Size of each cache: chunks, bytes as in 100MB, or a share of the catalogue as in 1%; default 100"`
	Total     *Amount    `yaml:"total,omitempty" doc:"Size to be shared out among the caches, instead of size"`
	By        string     `yaml:"by,omitempty" enum:"even,betweenness,degree,closeness,eccentricity,graph,stress" doc:"How total is shared out: evenly, or in proportion to a centrality; default even"`
	At        []string   `yaml:"at,omitempty" doc:"Routers with a cache: all, edge (those with a consumer), core (the others) or a list; default all"`
	Eviction  string     `yaml:"eviction,omitempty" doc:"Eviction of the policies that name none; default lru"`
	Overrides []Override `yaml:"overrides,omitempty" doc:"Routers that differ from the rest; a later entry wins"`
}

// Override sets some routers apart.
type Override struct {
	At       []string `yaml:"at,omitempty" doc:"The routers: all, edge, core or a list"`
	Size     *Amount  `yaml:"size,omitempty" doc:"Size of each of their caches; 0 for none"`
	Policy   *Policy  `yaml:"policy,omitempty" doc:"Policy that they run in every run"`
	Eviction string   `yaml:"eviction,omitempty" doc:"Eviction that they use in every run"`
}

// Policy is a policy with its eviction and the parameters of both.
type Policy struct {
	Name     string            `yaml:"name,omitempty" doc:"Name of the policy; cachenet policies lists them with their parameters"`
	Eviction string            `yaml:"eviction,omitempty" doc:"Name of the eviction; default cache.eviction, or the policy's own"`
	Label    string            `yaml:"label,omitempty" doc:"Name in tables and charts; default the name and what sets it apart"`
	Values   map[string]string `yaml:",inline"`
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
	s := bind.SchemaOf[Settings]()
	s.Title = "cachenet scenario"
	text, _ := json.MarshalIndent(s, "", "  ") // strings, lists and maps always marshal
	return append(text, '\n')
}
