package policy

// Builtin returns a new registry that holds cachenet's own policies and evictions.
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
		},
		evictions: []EvictionDefinition{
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
		},
	}
}
