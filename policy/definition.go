package policy

// Definition makes a policy known by name.
type Definition struct {
	Name string
	// Aliases are other names for it. Letter case never matters.
	Aliases []string
	// Summary is one line for `cachenet policies`.
	Summary string
	Params  []Param
	// New makes the policy for one node.
	New func(*Node, Values) Policy
	// Evictions, if set, are the only evictions that the policy's rule allows, the default
	// first. Their New may rely on Definition.New having run, and finds its result in its
	// third argument.
	Evictions []OwnEviction
	// Needs, if set, says what the policy must be told about the network.
	Needs func(Values) Needs
}

// EvictionDefinition makes an eviction known by name.
type EvictionDefinition struct {
	Name    string
	Aliases []string
	Summary string
	Params  []Param
	// New makes the eviction for one cache.
	New func(*Node, Values) Eviction
}

// OwnEviction is an eviction that is part of a policy's rule, and shares the policy's state.
type OwnEviction struct {
	Name    string
	Summary string
	Params  []Param
	// New makes the eviction for the cache that runs p.
	New func(node *Node, values Values, p Policy) Eviction
}

// Needs is what a policy asks to have worked out before a run.
type Needs struct {
	// Centrality names the metric to put in [Node.Centrality]: betweenness, degree, closeness,
	// eccentricity, graph or stress.
	Centrality string
	// Domains refuses a network that has no domains.
	Domains bool
	// Servers replaces the caches of each stub domain with one server at its most central
	// router, which holds the most popular objects from the start.
	Servers bool
}
