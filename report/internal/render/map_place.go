package render

// Place returns the centre of a router on the map.
func (m *Map) Place(router int) Point { return m.at[router] }
