package render

import (
	"math"
	"testing"

	"github.com/cachenet/cachenet/topo"
)

func TestRoutersStayOnThePageAndApart(t *testing.T) {
	maps := map[string]*Map{
		"one router":    NewMap(make([]Router, 1), nil),
		"no links":      NewMap(make([]Router, 5), nil),
		"all at a spot": NewMap([]Router{{Located: true}, {Located: true}, {Located: true, Latitude: 1}, {}}, [][2]int{{0, 1}, {1, 2}}),
	}
	for _, name := range []string{"cernet2", "exodus", "three-tier", "line", "tree", "ring", "grid", "transit-stub"} {
		network, _, err := topo.Build(topo.Spec{Name: name}, "")
		if err != nil {
			t.Fatal(err)
		}
		var routers []Router
		var links [][2]int
		for _, n := range network.Nodes {
			if n.Role == topo.Router {
				routers = append(routers, Router{Located: n.Located, Latitude: n.Latitude, Longitude: n.Longitude})
			}
		}
		for _, l := range network.Links {
			if l.B < len(routers) {
				links = append(links, [2]int{l.A, l.B})
			}
		}
		maps[name] = NewMap(routers, links)
	}
	for name, m := range maps {
		for i, p := range m.at {
			if inside := p.X >= m.radius && p.X <= mapWidth-m.radius && p.Y >= m.radius && p.Y <= m.height-m.radius; !inside {
				t.Errorf("%s: router %d is at %v", name, i, p)
			}
			for j, q := range m.at[:i] {
				if math.Hypot(p.X-q.X, p.Y-q.Y) < 2*m.radius {
					t.Errorf("%s: routers %d and %d overlap", name, i, j)
				}
			}
		}
	}
}

func TestGeographyCrossesThePacific(t *testing.T) {
	m := NewMap([]Router{{Name: "Tokyo", Located: true, Latitude: 36, Longitude: 140}, {Name: "Seattle", Located: true, Latitude: 48, Longitude: -122}}, nil)
	if tokyo, seattle := m.at[0], m.at[1]; !m.Geographic || tokyo.X >= seattle.X || tokyo.Y <= seattle.Y {
		t.Errorf("Tokyo is at %v and Seattle at %v", tokyo, seattle)
	}
}
