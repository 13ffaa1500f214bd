package policy

// lcd is Leave Copy Down: each request moves a copy one cache nearer to the consumer.
type lcd struct{ Base }

func lcdDefinition() Definition {
	return Definition{
		Name:    "lcd",
		Summary: "only the first cache downstream of the node that served keeps the chunk",
		New:     func(*Node, Values) Policy { return lcd{} },
	}
}

func (lcd) Keep(_ *Interest, data *Data) bool { return data.Above == 0 }
