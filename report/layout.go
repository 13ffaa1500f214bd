package report

// Layout returns where the report's map draws each node of a network, in pixels from the top left of
// a map 900 pixels wide. Only routers are drawn, so the other nodes are at 0, 0.
func Layout(n *Network) (x, y []float64) {
	x, y = make([]float64, len(n.Nodes)), make([]float64, len(n.Nodes))
	l := newLayout(n)
	for router, node := range l.nodes {
		x[node], y[node] = l.Place(router).X, l.Place(router).Y
	}
	return x, y
}
