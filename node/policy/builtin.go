package policy

// Builtin returns a new registry that holds cachenet's own policies and evictions.
func Builtin() *Registry {
	return &Registry{
		policies: []Definition{
			noneDefinition(),
			lceDefinition(),
		},
		evictions: []EvictionDefinition{
			lruDefinition(),
			fifoDefinition(),
		},
	}
}
