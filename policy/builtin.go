package policy

// Builtin returns a new registry that holds cachenet's own policies, evictions and strategies.
func Builtin() *Registry {
	return &Registry{
		policies: []Definition{
			noneDefinition(),
			lceDefinition(),
			lcdDefinition(),
			edgeDefinition(),
			fixDefinition(),
			unicacheDefinition(),
			probcacheDefinition(),
			centralityDefinition(),
			waveDefinition(),
			mpcDefinition(),
			fgpcDefinition(),
			dfgpcDefinition(),
			abcDefinition(),
			popularityDefinition(),
			cdnDefinition(),
			mcdDefinition(),
			klruDefinition(),
			magicDefinition(),
			pcpDefinition(),
			cacDefinition(),
			hashDefinition(),
			nrrDefinition(),
			neighbourDefinition(),
			prefetchDefinition(),
		},
		evictions: builtinEvictions(),
		strategies: []StrategyDefinition{
			{Name: Shortest, Summary: "the shortest path; Interests that join a PIT entry wait for its Data"},
			bestRouteDefinition(),
			multicastDefinition(),
			randomHopDefinition(),
			asfDefinition(),
		},
	}
}

// BuiltinEviction returns the built-in eviction of a name, and whether there is one. A policy's
// own eviction can wrap it, as wave does to rank whole objects.
func BuiltinEviction(name string) (EvictionDefinition, bool) {
	if d := (&Registry{evictions: builtinEvictions()}).eviction(name); d != nil {
		return *d, true
	}
	return EvictionDefinition{}, false
}

func builtinEvictions() []EvictionDefinition {
	return []EvictionDefinition{
		lruDefinition(),
		fifoDefinition(),
		randomDefinition(),
		clockDefinition(),
		lfuDefinition(),
		lrfuDefinition(),
		slruDefinition(),
		arcDefinition(),
		sieveDefinition(),
		s3fifoDefinition(),
		twoQDefinition(),
		lirsDefinition(),
		gdsfDefinition(),
		lfudaDefinition(),
		wTinyLFUDefinition(),
	}
}
