package policy

type none struct{ Base }

func noneDefinition() Definition {
	return Definition{
		Name:    "none",
		Aliases: []string{"client-server", "NoCache"},
		Summary: "no cache keeps anything",
		New:     func(*Node, Values) Policy { return none{} },
	}
}
