package report

import (
	"fmt"
	"math"

	"github.com/cachenet/cachenet/report/internal/chart"
	"github.com/cachenet/cachenet/report/internal/netmap"
	"github.com/cachenet/cachenet/report/internal/page"
	"github.com/cachenet/cachenet/report/internal/plain"
)

// layout is a network's map, and where its routers and links are among the network's.
type layout struct {
	*netmap.Map
	nodes, links []int
}

// newLayout has no Map if the network has no router.
func newLayout(n *Network) *layout {
	l := &layout{}
	var routers []netmap.Router
	places := map[int]int{}
	for i, node := range n.Nodes {
		if node.Role == "router" {
			places[i], l.nodes = len(routers), append(l.nodes, i)
			latitude, longitude := value(node.Latitude), value(node.Longitude)
			routers = append(routers, netmap.Router{Name: node.Name, Latitude: latitude, Longitude: longitude,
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
		l.Map = netmap.New(routers, links)
	}
	return l
}

func attach(r *netmap.Router, role string) {
	r.Producer, r.Consumer = r.Producer || role == "producer", r.Consumer || role == "consumer"
}

// onOneNetwork is the point without the runs whose network is not that of its first, as where the
// seed draws the network. Only the others' nodes and links can be averaged.
func (p *point) onOneNetwork() (same *point, whole bool) {
	same, whole = &point{name: p.name}, true
	for _, e := range p.entries {
		kept := &entry{label: e.label, style: e.style}
		for _, run := range e.runs {
			if run.Network == p.first().Network {
				kept.runs = append(kept.runs, run)
			}
		}
		if whole = whole && len(kept.runs) == len(e.runs); kept.runs != nil {
			same.entries = append(same.entries, kept)
		}
	}
	return same, whole
}

// network is the map and what happened where. layouts keeps those already made, by network.
func (c *comparison) network(p *point, layouts map[int]*layout) []*page.Section {
	index := p.first().Network
	if len(p.first().Nodes) == 0 {
		return nil
	}
	if layouts[index] == nil {
		layouts[index] = newLayout(&c.Networks[index])
	}
	l := layouts[index]
	p, whole := p.onOneNetwork()
	drawing, places := &page.Section{Title: "The network"}, &page.Section{Title: "Consumers and links"}
	if !whole {
		drawing.Text = []string{"The runs differ in their network. This section and the next are of those that share the first run's."}
	}
	if l.Map != nil {
		drawing.Network = l.views(p)
	}
	return []*page.Section{drawing, places.Add(p.delayByConsumer(), l.loadedLinks(p))}
}

func linkBytes(link int) measure {
	return at(linksOf, link, func(l *Link) float64 { return float64(l.Bytes) })
}

func (l *layout) views(p *point) *page.Network {
	n := &page.Network{Map: l.Map, Caption: fmt.Sprintf("%s and %s, ", plain.Count(len(l.nodes), "router"), plain.Count(len(l.links), "link"))}
	if l.Geographic {
		n.Caption += "drawn about where they stand."
	} else {
		n.Caption += "drawn so that distance follows hops."
	}
	n.Caption += " A router's hit ratio is over the interests that reached it. All policies share one scale."
	for _, e := range p.drawn() {
		view := netmap.View{Name: e.label}
		for _, node := range l.nodes {
			view.HitRatios = append(view.HitRatios, e.mean(at(nodesOf, node, func(n *Node) float64 {
				if n.Cache == nil && n.CacheHits == 0 {
					return math.NaN()
				}
				return percent(n.HitRatio)
			})).Mean)
		}
		for _, link := range l.links {
			bytes := e.mean(linkBytes(link)).Mean
			if math.IsNaN(bytes) {
				bytes = 0
			}
			view.Bytes = append(view.Bytes, bytes)
		}
		n.Views = append(n.Views, page.View{View: view, Style: e.style})
	}
	return n
}

func (l *layout) loadedLinks(p *point) *chart.Chart {
	var rows []row
	var most float64
	for _, i := range l.links {
		link := p.first().Links[i]
		rows, most = append(rows, row{link.A + " – " + link.B, linkBytes(i)}), max(most, float64(link.Bytes))
	}
	unit, size := plain.ByteUnit(most)
	c := &chart.Chart{Title: "Most loaded links", X: chart.Axis{Label: "Link"}, Y: chart.Axis{Label: "Data, both ways (" + unit + ")"}}
	if len(rows) > mostRows {
		c.Caption = fmt.Sprintf("The top %d of %s between routers.", mostRows, plain.Count(len(rows), "link"))
	}
	rows = p.highest(rows, mostRows)
	for i, r := range rows {
		rows[i].of = func(run *Run) float64 { return r.of(run) / size }
	}
	return p.byRow(c, rows)
}
