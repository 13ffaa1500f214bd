package plan

import (
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/topo"
)

// Wiring is a network's links as they now are, and the routes that follow from them. Nodes and
// links are numbered as in the run's Network. It is not safe for concurrent use, and the caller
// owns whatever its methods return.
type Wiring struct {
	state   *state
	routing routing
}

// LinkChange is what to change of a link, in both directions. Nil leaves a value as it is.
type LinkChange struct {
	Down  *bool
	Delay *time.Duration
	// Rate is in bits per second, 0 for unlimited. Loss is from 0 to 1.
	Rate, Loss *float64
}

func (c LinkChange) check() error {
	stated := topo.Shape{Delay: (*units.Duration)(c.Delay), Rate: (*units.Rate)(c.Rate), Loss: (*units.Fraction)(c.Loss)}
	if key, err := stated.Check(); err != nil {
		return badinput.Key(key, "%w", err)
	}
	return nil
}

// Update is what one node must be told after a change. Faces and Routes are nil where they stay.
type Update struct {
	Node   int
	Faces  []node.Face
	Routes *node.Routes
}

// Node finds a node by name. Its error is bad input, and offers the name that was probably meant.
func (w *Wiring) Node(name string) (int, error) {
	node, err := w.state.find("node", name, len(w.state.Nodes))
	if err != nil {
		return 0, badinput.Errorf("%w", err)
	}
	return node, nil
}

// Link finds the link between two nodes, given by name in either order. Its error is bad input.
func (w *Wiring) Link(a, b string) (int, error) {
	from, err := w.Node(a)
	if err != nil {
		return 0, err
	}
	to, err := w.Node(b)
	if err != nil {
		return 0, err
	}
	var peers []string
	for _, link := range w.state.links[from] {
		peer := w.state.peer(from, link)
		if peer == to {
			return link, nil
		}
		peers = append(peers, w.state.Nodes[peer].Name)
	}
	return 0, badinput.Errorf("no link joins %s and %s; %s is linked to %s", a, b, a, some(peers))
}

// Change alters a link, and returns the updates of the nodes whose faces or routes that alters.
// Its error is bad input, after which nothing has changed.
func (w *Wiring) Change(link int, c LinkChange) ([]Update, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	before := w.state
	w.state = before.with(edit{link, c})
	var list []Update
	for u := range updates(before, w.state, w.routing) {
		if u.Routes != nil {
			u.Routes = new(w.Routes(u.Node))
		}
		list = append(list, u)
	}
	return list, nil
}

// Faces returns a node's faces, which are its links in the order of Network.Links.
func (w *Wiring) Faces(node int) []node.Face { return w.state.facesOf(node) }

// Routes returns a node's routes to the producers and servers. It holds no prefixes.
func (w *Wiring) Routes(node int) node.Routes {
	routes := w.state.routesOf(node, w.routing)
	routes.Producers = slices.Clone(routes.Producers)
	return routes
}

// Toward returns every node's face on its shortest path to a node of any role: node.Here at that
// node itself, and node.NoFace where there is no path.
func (w *Wiring) Toward(node int) []int32 {
	t, faces := w.state.toward(node), make([]int32, len(w.state.Nodes))
	for id := range faces {
		faces[id] = w.state.faceIn(t, id)
	}
	return faces
}

// NextHops returns every node's ranked, loop-free next hops towards a node. That node has none, and
// nor has one without a path.
func (w *Wiring) NextHops(root int) [][]node.NextHop {
	hops := slices.Clone(w.state.rankedToward(root))
	for id := range hops {
		hops[id] = slices.Clone(hops[id])
	}
	return hops
}
