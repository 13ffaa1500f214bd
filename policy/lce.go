package policy

// lce is Leave Copy Everywhere, the default of NDN.
type lce struct{ Base }

func lceDefinition() Definition {
	return Definition{
		Name:    "lce",
		Aliases: []string{"AllCache", "CE2", "CE^2"},
		Summary: "every cache on the Data's path keeps the chunk",
		New:     func(*Node, Values) Policy { return lce{} },
	}
}

func (lce) Keep(*Interest, *Data) bool { return true }
