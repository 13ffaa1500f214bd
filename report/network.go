package report

import (
	"fmt"
	"math"

	"github.com/cachenet/cachenet/report/internal/plain"
	"github.com/cachenet/cachenet/report/internal/render"
)

// layout is a network's map. nodes and links give, for each router and link on the map, its index in the
// Network.
type layout struct {
	*render.Map
	nodes, links []int
}

// newLayout has no Map if the network has no router.
func newLayout(n *Network) *layout {
	l := &layout{}
	var routers []render.Router
	places := map[int]int{}
	for i, node := range n.Nodes {
		if node.Role == "router" {
			places[i], l.nodes = len(routers), append(l.nodes, i)
			latitude, longitude := value(node.Latitude), value(node.Longitude)
			routers = append(routers, render.Router{Name: node.Name, Latitude: latitude, Longitude: longitude,
				Located: math.Abs(latitude) <= 90 && math.Abs(longitude) <= 360})
		}
	}
	var links [][2]int
	for i, link := range n.Links {
		a, fromRouter := places[link.A]
		b, toRouter := places[link.B]
		switch {
		case fromRouter && toRouter:
			links, l.links = append(links, [2]int{a, b}), append(l.links, i)
		case fromRouter:
			attach(&routers[a], n.Nodes[link.B].Role)
		case toRouter:
			attach(&routers[b], n.Nodes[link.A].Role)
		}
	}
	if routers != nil {
		l.Map = render.NewMap(routers, links)
	}
	return l
}

func attach(r *render.Router, role string) {
	r.Producer, r.Consumer = r.Producer || role == "producer", r.Consumer || role == "consumer"
}

// onOneNetwork keeps only the runs that used the same network as the first run, because nodes and links
// can be averaged only over those. Networks differ when the seed generates them. whole reports whether
// every run was kept.
func (st *setting) onOneNetwork() (same *setting, whole bool) {
	same, whole = &setting{name: st.name, rank: st.rank}, true
	for _, e := range st.entries {
		kept := &entry{label: e.label, name: e.name, style: e.style, identical: e.identical}
		for _, run := range e.runs {
			if run.Network == st.first().Network {
				kept.runs = append(kept.runs, run)
			}
		}
		if whole = whole && len(kept.runs) == len(e.runs); kept.runs != nil {
			same.entries = append(same.entries, kept)
		}
	}
	return same, whole
}

// network returns the sections with the map and with the charts of consumers, links and transfers. layouts caches the
// maps by the network's index.
func (c *comparison) network(st *setting, layouts map[int]*layout) []*render.Section {
	index := st.first().Network
	if len(st.first().AllNodes()) == 0 {
		return nil
	}
	if layouts[index] == nil {
		layouts[index] = newLayout(&c.Networks[index])
	}
	l := layouts[index]
	all := st
	st, whole := st.onOneNetwork()
	drawing, places := &render.Section{Title: "The network"}, &render.Section{Title: "Consumers and links"}
	if !whole {
		drawing.Text = []string{"The runs used different networks. The map and the charts of single consumers and links cover only the runs on the first run's network."}
	}
	if l.Map != nil {
		drawing.Network = l.views(st)
	}
	return []*render.Section{drawing, places.Add(st.latencyByConsumer()...).Add(l.loadedLinks(st)), st.transfers(all)}
}

func linkName(l *Link) string { return l.A + " – " + l.B }

func linkBytes(link int) measure {
	return itemAt(linksOf, link, func(l *Link) float64 { return float64(l.Bytes) })
}

func routerHitRatio(node int) measure {
	return itemAt(nodesOf, node, func(n *Node) float64 {
		if n.Cache == nil && n.CacheHits == 0 {
			return math.NaN()
		}
		return percent(n.HitRatio)
	})
}

func (l *layout) views(st *setting) *render.Network {
	n := &render.Network{Map: l.Map, Caption: fmt.Sprintf("%s and %s, ", plain.Count(len(l.nodes), "router"), plain.Count(len(l.links), "link"))}
	if l.Geographic {
		n.Caption += "drawn near their geographic positions."
	} else {
		n.Caption += "drawn so that distance reflects hop count."
	}
	n.Caption += " A router's hit ratio is over the interests that reached it. All policies share one scale."
	for _, e := range st.drawn() {
		view := render.View{Name: e.name, File: e.label, Style: e.style}
		for _, mean := range e.means(measuresOf(l.nodes, routerHitRatio)) {
			view.HitRatios = append(view.HitRatios, mean.Mean)
		}
		for _, mean := range e.means(measuresOf(l.links, linkBytes)) {
			bytes := mean.Mean
			if math.IsNaN(bytes) {
				bytes = 0
			}
			view.Bytes = append(view.Bytes, bytes)
		}
		n.Views = append(n.Views, view)
	}
	return n
}

func (l *layout) loadedLinks(st *setting) *render.Chart {
	var rows []row
	var most float64
	for _, i := range l.links {
		link := st.first().AllLinks()[i]
		rows, most = append(rows, row{linkName(&link), linkBytes(i)}), max(most, float64(link.Bytes))
	}
	unit, size := plain.ByteUnit(most)
	c := &render.Chart{Title: "Most loaded links", X: render.Axis{Label: "Link"}, Y: render.Axis{Label: "Data, both ways (" + unit + ")"}}
	if len(rows) > mostRows {
		c.Caption = fmt.Sprintf("The top %d of %s between routers.", mostRows, plain.Count(len(rows), "link"))
	}
	rows = highestOf(st, rows, mostRows, func(r row) measure { return r.of })
	for i, r := range rows {
		rows[i].of = func(run *Run) float64 { return r.of(run) / size }
	}
	return st.byRow(c, rows)
}
