package policy

// cdn is the baseline of Cho et al. Its servers are placed before the run, and routers keep nothing.
type cdn struct{ Base }

func cdnDefinition() Definition {
	return Definition{
		Name:    "cdn",
		Summary: "one server in each stub domain holds the most popular objects; routers keep nothing",
		New:     func(*Node, Values) Policy { return cdn{} },
		Needs:   func(Values) Needs { return Needs{Domains: true, Servers: true} },
	}
}
