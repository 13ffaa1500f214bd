package render

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// Router is a router, and whether a producer or a consumer is attached to it.
type Router struct {
	Name                string
	Producer, Consumer  bool
	Located             bool
	Latitude, Longitude float64
}

// Map is routers and the links between them, laid out.
type Map struct {
	Routers []Router
	Links   [][2]int
	// Geographic says that the routers are drawn about where they stand.
	Geographic bool

	at             []Point
	radius, height float64
}

// The width of a map, and the room around its routers for their names, in pixels.
const (
	mapWidth = 900
	marginX  = 70
	marginY  = 34
)

// NewMap lays out one or more routers.
func NewMap(routers []Router, links [][2]int) *Map {
	neighbours := make([][]int, len(routers))
	for _, l := range links {
		neighbours[l[0]], neighbours[l[1]] = append(neighbours[l[0]], l[1]), append(neighbours[l[1]], l[0])
	}
	m := &Map{Routers: routers, Links: links, at: byGeography(routers, neighbours)}
	m.radius = min(12, max(2, 120/math.Sqrt(float64(len(routers)))))
	if m.Geographic = m.at != nil; m.Geographic {
		m.radius = min(10, max(2, m.radius*0.7))
	} else {
		m.at = byDistance(neighbours)
	}
	m.fit()
	m.separate()
	return m
}

// fit scales the places to pixels. A small network does not fill the page, and one that is not
// drawn by geography may be stretched across it.
func (m *Map) fit() {
	from, to := extent(m.at)
	w, h := max(to.X-from.X, 1e-9), max(to.Y-from.Y, 1e-9)
	tallest := min(640, 110*math.Sqrt(float64(len(m.at))))
	scaleY := min((mapWidth-2*marginX)/w, tallest/h)
	scaleX := scaleY
	if !m.Geographic {
		scaleY = min(scaleY, 130)
		scaleX = min((mapWidth-2*marginX)/w, 1.4*scaleY)
		if len(m.at) > 50 {
			scaleY = min(tallest/h, 1.6*scaleY)
		}
	}
	m.height = max(h*scaleY, min(tallest, float64(len(m.at)-1)*4)) + 2*marginY
	for i, p := range m.at {
		m.at[i] = Point{X: mapWidth/2 + (p.X-from.X-w/2)*scaleX, Y: m.height/2 + (p.Y-from.Y-h/2)*scaleY}
	}
}

// separate pushes apart the routers that would hide each other, or the links between them.
func (m *Map) separate() {
	apart := 3.3 * m.radius
	if m.Geographic {
		apart = 3 * m.radius
	}
	order := make([]int, len(m.at))
	for i := range order {
		// Routers at the same position are nudged apart, so that they have a direction to move in.
		sin, cos := math.Sincos(float64(i) * 2.4)
		order[i], m.at[i].X, m.at[i].Y = i, m.at[i].X+cos/100, m.at[i].Y+sin/100
	}
	for round, moved := 0, true; moved && round < min(200, 60_000/len(m.at)); round++ {
		moved = false
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(m.at[a].X, m.at[b].X), a-b) })
		for k, i := range order {
			a := &m.at[i]
			for _, j := range order[k+1:] {
				b := &m.at[j]
				dx, dy := b.X-a.X, b.Y-a.Y
				if dx > apart {
					break
				}
				if dx*dx+dy*dy < 0.96*apart*apart {
					space(a, b, apart, 1)
					moved = true
				}
			}
		}
		edge := m.radius + 6
		for i, p := range m.at {
			m.at[i] = Point{X: min(max(p.X, edge), mapWidth-edge), Y: min(max(p.Y, edge), m.height-edge)}
		}
	}
}

// byGeography projects the routers' places, and puts those that have none among their neighbours.
// It gives nil unless at least half of the routers are located, and not all at one spot.
func byGeography(routers []Router, neighbours [][]int) []Point {
	var longitudes []float64
	var latitude float64
	for _, r := range routers {
		if r.Located {
			longitudes, latitude = append(longitudes, r.Longitude), latitude+r.Latitude
		}
	}
	if len(longitudes) < max(2, (len(routers)+1)/2) {
		return nil
	}
	// The globe is cut at the widest stretch without a router, so that the Pacific can lie in the middle.
	slices.Sort(longitudes)
	west, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for i := 1; i < len(longitudes); i++ {
		if gap := longitudes[i] - longitudes[i-1]; gap > widest {
			west, widest = longitudes[i], gap
		}
	}
	narrowing := max(0.2, math.Cos(latitude/float64(len(longitudes))*math.Pi/180))
	at, placed := make([]Point, len(routers)), make([]bool, len(routers))
	var known []Point
	for i, r := range routers {
		if r.Located {
			at[i], placed[i] = Point{X: math.Mod(r.Longitude-west+360, 360) * narrowing, Y: -r.Latitude}, true
			known = append(known, at[i])
		}
	}
	from, to := extent(known)
	if from == to {
		return nil
	}
	for range 50 {
		for i, r := range routers {
			if r.Located {
				continue
			}
			var sum Point
			var n float64
			for _, j := range neighbours[i] {
				if placed[j] {
					sum.X, sum.Y, n = sum.X+at[j].X, sum.Y+at[j].Y, n+1
				}
			}
			if at[i] = from; n > 0 {
				at[i], placed[i] = Point{X: sum.X / n, Y: sum.Y / n}, true
			}
		}
	}
	return at
}

// byDistance places routers so that their distances follow the hops between them, by stochastic
// gradient descent on the stress (Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient
// Descent"). In a large network only the distances from some routers are used, and the links.
func byDistance(neighbours [][]int) []Point {
	const rounds, mostPairs = 30, 150_000
	type pair struct {
		a, b int32
		hops float32
	}
	n := len(neighbours)
	random := rand.New(rand.NewPCG(1, 1))
	var pairs []pair
	farthest, done := 1.0, make([]bool, n)
	for _, a := range random.Perm(n)[:min(n, max(20, mostPairs/n))] {
		done[a] = true
		for b, h := range hopsFrom(a, neighbours) {
			if !done[b] && h > 1 {
				pairs, farthest = append(pairs, pair{int32(a), int32(b), float32(h)}), max(farthest, float64(h))
			}
		}
	}
	at := make([]Point, n)
	for a := range at {
		at[a] = Point{X: random.Float64(), Y: random.Float64()}
		for _, b := range neighbours[a] {
			if a < b {
				pairs = append(pairs, pair{int32(a), int32(b), 1})
			}
		}
	}
	random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	for round := range rounds {
		step := farthest * farthest * math.Pow(0.03/(farthest*farthest), float64(round)/(rounds-1))
		for _, p := range pairs {
			hops := float64(p.hops)
			space(&at[p.a], &at[p.b], hops, min(1, step/(hops*hops)))
		}
	}
	level(at)
	return at
}

// space moves two points a share of the way to the given distance from each other.
func space(a, b *Point, distance, share float64) {
	dx, dy := a.X-b.X, a.Y-b.Y
	now := math.Sqrt(dx*dx+dy*dy) + 1e-12
	move := share * (now - distance) / (2 * now)
	a.X, a.Y, b.X, b.Y = a.X-move*dx, a.Y-move*dy, b.X+move*dx, b.Y+move*dy
}

// hopsFrom counts the hops to every router. One that cannot be reached is taken to lie just
// beyond the farthest that can, which keeps the parts of a network side by side.
func hopsFrom(start int, neighbours [][]int) []int {
	hops := slices.Repeat([]int{-1}, len(neighbours))
	hops[start] = 0
	queue := []int{start}
	for next := 0; next < len(queue); next++ {
		for _, b := range neighbours[queue[next]] {
			if hops[b] < 0 {
				hops[b], queue = hops[queue[next]]+1, append(queue, b)
			}
		}
	}
	beyond := hops[queue[len(queue)-1]] + 2
	for i, h := range hops {
		if h < 0 {
			hops[i] = beyond
		}
	}
	return hops
}

// level turns the points so that their long axis lies across the page, the first on the left.
func level(at []Point) {
	var mean Point
	for _, p := range at {
		mean.X, mean.Y = mean.X+p.X/float64(len(at)), mean.Y+p.Y/float64(len(at))
	}
	var xx, xy, yy float64
	for _, p := range at {
		x, y := p.X-mean.X, p.Y-mean.Y
		xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	if (at[0].X-mean.X)*cos+(at[0].Y-mean.Y)*sin > 0 {
		sin, cos = -sin, -cos
	}
	for i, p := range at {
		at[i] = Point{X: p.X*cos + p.Y*sin, Y: p.Y*cos - p.X*sin}
	}
}

func extent(at []Point) (from, to Point) {
	from, to = at[0], at[0]
	for _, p := range at {
		from, to = Point{X: min(from.X, p.X), Y: min(from.Y, p.Y)}, Point{X: max(to.X, p.X), Y: max(to.Y, p.Y)}
	}
	return from, to
}
