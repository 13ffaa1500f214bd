package format

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// attribute is a named value of a node, an edge or a graph, as the file has it.
type attribute struct{ name, value string }

// valueOf returns the first value of that name, in any letter case, or "".
func valueOf(values []attribute, name string) string {
	for _, a := range values {
		if strings.EqualFold(a.name, name) {
			return a.value
		}
	}
	return ""
}

type edge struct {
	line       int
	from, to   string
	attributes []attribute
}

// draft collects the nodes and edges that a reader finds, and finish turns them into a graph. All
// formats therefore share the same rules for names, values and parallel edges.
type draft struct {
	path, name string
	maxSkipped units.Fraction
	// detected is the file's sample if its format was detected, and nil if the user stated it.
	detected *sample
	// directed says that a link is expected once in each direction.
	directed bool
	// units holds the units that apply, throughout the file, to numbers written without one.
	units   map[quantity]string
	numbers numbers

	ids            []string
	index          map[string]int // by id
	routers        []graph.Router // named by their labels
	edges          []edge
	badCoordinates int            // counts routers whose coordinates are out of range
	domains        map[string]int // by the file's name for each
	notes          []string

	routerUsage, linkUsage usage
}

func newDraft(path string) *draft {
	return &draft{path: path, index: map[string]int{}, domains: map[string]int{}, units: map[quantity]string{}, numbers: numbers{table: &textfile.Table{}}}
}

func (d *draft) errorf(line int, format string, args ...any) error {
	return badinput.Line(d.path, line, format, args...)
}

// notef adds a note once.
func (d *draft) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(d.notes, note) {
		d.notes = append(d.notes, note)
	}
}

// cappedNotef adds a note unless there are already maxNotes. Use it for notes that quote the file,
// since a file could cause any number of those.
func (d *draft) cappedNotef(format string, args ...any) {
	if len(d.notes) < maxNotes {
		d.notef(format, args...)
	}
}

func (d *draft) tooManyValues(line int) error {
	return d.errorf(line, "one item has more values than the limit of %d; remove those that are not needed", maxValues)
}

// eachLine calls read with the words of each line that has any. Comments are removed first.
func (d *draft) eachLine(text []byte, read func(line int, words []string) error) error {
	lines := textfile.NewLines(d.path, bytes.NewReader(text))
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if textfile.FormulaError(bytes.TrimSpace(line)) {
			return d.errorf(lines.Line(), "the line begins with a spreadsheet's error; mend it, or remove it")
		}
		if words := withoutComment(strings.Fields(string(line))); len(words) > 0 {
			if err := read(lines.Line(), words); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}

func withoutComment(words []string) []string {
	if i := slices.IndexFunc(words, func(w string) bool { return strings.HasPrefix(w, "#") }); i >= 0 {
		return words[:i]
	}
	return words
}

// setGraph applies an attribute of the whole graph. The unit attributes are those that FNSS writes.
func (d *draft) setGraph(a attribute) {
	value := graph.NormalizeName(a.value)
	switch textfile.Fold(a.name) {
	case "name":
		if graph.CheckName(value) == nil {
			d.name = value
		}
	case "directed":
		d.directed = value == "1"
	case "delayunit":
		d.units[delay] = value
	case "capacityunit":
		d.units[rate] = value
	case "distanceunit":
		d.units[length] = value
	}
}

func (d *draft) addRouter(line int, id string, attributes []attribute) error {
	id = graph.NormalizeName(id)
	if id == "" {
		return d.errorf(line, "a node has no id; give it one")
	}
	if _, repeated := d.index[id]; repeated {
		return d.errorf(line, "node %.60q is declared twice; give each node an id of its own", id)
	}
	if len(d.routers) == graph.MaxRouters {
		return d.errorf(line, "there are more routers than the limit of %d; use a part of the network", graph.MaxRouters)
	}
	r, err := d.router(attributes)
	r.Name = cmp.Or(r.Name, id)
	if err = cmp.Or(err, graph.CheckName(id), graph.CheckName(r.Name)); err != nil {
		return d.errorf(line, "%w", err)
	}
	d.index[id] = len(d.routers)
	d.ids, d.routers = append(d.ids, id), append(d.routers, r)
	return nil
}

// setDomain puts the router last added into a domain, which the file gives in the named column.
// Domains are numbered from 1 as they appear.
func (d *draft) setDomain(domain string, stub bool, column string) {
	if d.domains[domain] == 0 {
		d.domains[domain] = len(d.domains) + 1
	}
	r := &d.routers[len(d.routers)-1]
	r.Domain, r.Stub = d.domains[domain], stub
	d.routerUsage.use(column + " as domain")
}

// checkCounts compares what was read with the counts that the file declares.
func (d *draft) checkCounts(nodes, edges int) error {
	if nodes == len(d.routers) && edges == len(d.edges) {
		return nil
	}
	return d.errorf(0, "declares %d nodes and %d edges, but holds %d and %d; it may be cut off, so copy it again, or correct the counts",
		nodes, edges, len(d.routers), len(d.edges))
}

// addEdge records an edge. Its routers may be declared later in the file.
func (d *draft) addEdge(line int, from, to string, attributes ...attribute) error {
	if len(d.edges) == 2*graph.MaxLinks {
		return d.tooManyLinks(line)
	}
	if len(attributes) > maxValues {
		return d.tooManyValues(line)
	}
	d.edges = append(d.edges, edge{line, graph.NormalizeName(from), graph.NormalizeName(to), attributes})
	return nil
}

func (d *draft) tooManyLinks(line int) error {
	return d.errorf(line, "there are more links than the limit of %d; use a part of the network", graph.MaxLinks)
}

// addEdgeAndEnds records an edge and adds its routers if they are new. It is for formats that do not
// declare routers.
func (d *draft) addEdgeAndEnds(line int, from, to string, attributes ...attribute) error {
	for _, id := range []string{from, to} {
		if _, known := d.index[graph.NormalizeName(id)]; !known {
			if err := d.addRouter(line, id, nil); err != nil {
				return err
			}
		}
	}
	return d.addEdge(line, from, to, attributes...)
}

// routerFields gives the field of a router that each folded attribute name sets.
var routerFields = sync.OnceValue(func() map[string]string {
	return map[string]string{
		"label": "label", "name": "name", "latitude": "latitude", "lat": "latitude",
		"longitude": "longitude", "lon": "longitude", "long": "longitude", "lng": "longitude",
		"cachenetdomain": "domain", "cachenetstub": "stub",
	}
})

// router reads a node's attributes. The name is empty where they give none.
func (d *draft) router(attributes []attribute) (r graph.Router, err error) {
	var label, name string
	latitude, longitude := math.NaN(), math.NaN()
	for _, a := range attributes {
		field := routerFields()[textfile.Fold(a.name)]
		if field != "" {
			d.routerUsage.use(a.name)
		} else if !strings.EqualFold(a.name, "id") {
			d.routerUsage.skip(a.name)
		}
		switch field {
		case "label":
			label = graph.NormalizeName(a.value)
		case "name":
			name = graph.NormalizeName(a.value)
		case "latitude":
			latitude, err = degrees(a)
		case "longitude":
			longitude, err = degrees(a)
		case "domain":
			if r.Domain, err = strconv.Atoi(strings.TrimSpace(a.value)); err != nil || r.Domain < 0 || r.Domain > graph.MaxRouters {
				err = fmt.Errorf("%s is %.40q; write a whole number from 1 to %d", a.name, a.value, graph.MaxRouters)
			}
		case "stub":
			if r.Stub, err = strconv.ParseBool(strings.TrimSpace(a.value)); err != nil {
				err = fmt.Errorf("%s is %.40q; write true or false", a.name, a.value)
			}
		}
		if err != nil {
			return r, err
		}
	}
	r.Name = cmp.Or(label, name)
	switch {
	case math.Abs(latitude) <= 90 && math.Abs(longitude) <= 360:
		r.Located, r.Latitude, r.Longitude = true, latitude, longitude
	case !math.IsNaN(latitude) && !math.IsNaN(longitude):
		d.badCoordinates++
	}
	return r, nil
}

// degrees parses a coordinate, and returns NaN if it is missing. A comma is always a decimal comma,
// because degrees never reach a thousand.
func degrees(a attribute) (float64, error) {
	if isMissing(a.value) {
		return math.NaN(), nil
	}
	value, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(graph.NormalizeName(a.value)), 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %.40q; write decimal degrees, as in -3.7", a.name, a.value)
	}
	return value, nil
}

// finish makes the graph once the whole file has been read.
func (d *draft) finish() (*graph.Graph, error) {
	if len(d.routers) == 0 {
		return nil, d.errorf(0, "holds no routers; check that it is the right file, and its format")
	}
	if err := d.nameRouters(); err != nil {
		return nil, err
	}
	if d.badCoordinates > 0 {
		d.notef("coordinates that are no latitude and longitude were not used: %d routers", d.badCoordinates)
	}
	links, err := d.links()
	if err != nil {
		return nil, err
	}
	d.warnOfValues(links)
	for _, note := range []string{d.routerUsage.note("router"), d.linkUsage.note("link")} {
		if note != "" {
			d.notef("%s", note)
		}
	}
	return &graph.Graph{Name: cmp.Or(d.name, "network"), Routers: d.routers, Links: links, Notes: d.notes}, nil
}

// links drops self-loops, and keeps the best of the edges between two routers.
func (d *draft) links() ([]graph.Link, error) {
	values := newValues(d)
	var links []graph.Link
	index, seen := map[[2]int]int{}, map[[2]int]bool{}
	var loops, parallel, asymmetric int
	for _, e := range d.edges {
		l, err := values.link(e)
		if err != nil && e.line == 0 {
			return nil, d.errorf(0, "between %.40q and %.40q, %w", e.from, e.to, err)
		} else if err != nil {
			return nil, d.errorf(e.line, "%w", err)
		}
		if l.A, err = d.end(e, e.from); err != nil {
			return nil, err
		}
		if l.B, err = d.end(e, e.to); err != nil {
			return nil, err
		}
		i, repeated := index[graph.Pair(l.A, l.B)]
		direction := [2]int{l.A, l.B}
		switch {
		case l.A == l.B:
			loops++
		case !repeated && len(links) == graph.MaxLinks:
			return nil, d.tooManyLinks(e.line)
		case !repeated:
			index[graph.Pair(l.A, l.B)] = len(links)
			links = append(links, l)
		default:
			l.A, l.B = links[i].A, links[i].B
			if !d.directed || seen[direction] {
				parallel++
			} else if !reflect.DeepEqual(l, links[i]) {
				asymmetric++
			}
			if better(l, links[i]) {
				links[i] = l
			}
		}
		seen[direction] = true
	}
	if err := d.numbers.checkSemicolons(); err != nil {
		return nil, d.errorf(0, "%w", err)
	}
	if dropped := loops + parallel; d.numbers.table.Separator != 0 && dropped >= 50 && dropped > 4*len(links) {
		d.notef("warning: %d of %d rows repeat a link or join a router to itself; check that the file is a list of links", dropped, len(d.edges))
	}
	if loops > 0 {
		d.notef("self-loops: %d, dropped", loops)
	}
	const rule = "each pair of routers keeps the one of least weight, then least delay, then highest rate"
	if parallel > 0 {
		d.notef("parallel edges: %d, dropped; %s", parallel, rule)
	}
	if asymmetric > 0 {
		d.notef("links whose two directions differ: %d; %s", asymmetric, rule)
	}
	return links, nil
}

// warnOfValues warns of delays and rates that suggest a wrong unit.
func (d *draft) warnOfValues(links []graph.Link) {
	var long, slow int
	for _, l := range links {
		if l.Delay != nil && time.Duration(*l.Delay) >= time.Second || l.Delay == nil && l.Kilometres > 40_000 {
			long++
		}
		if l.Rate != nil && *l.Rate > 0 && *l.Rate < 1000 {
			slow++
		}
	}
	if long > 0 {
		d.notef("warning: %d of %d links have a delay of 1s or more, or are longer than the equator; check the unit", long, len(links))
	}
	if slow > 0 {
		d.notef("warning: %d of %d links have a rate below 1Kbps; check the unit", slow, len(links))
	}
}

// end returns the index of the router with the given id, which is one end of e.
func (d *draft) end(e edge, id string) (int, error) {
	i, ok := d.index[id]
	if id == "" {
		return 0, d.errorf(e.line, "an edge lacks its source or its target; give it both")
	} else if !ok {
		return 0, d.errorf(e.line, "a link names an %s", badinput.Unknown("node", id[:min(len(id), graph.MaxName)], d.ids))
	}
	return i, nil
}

// better reports whether a should replace the parallel edge b: it has less weight, then less delay,
// then a higher rate. A stated value beats a missing one.
func better(a, b graph.Link) bool {
	rank := func(l graph.Link) (weight, delay, slowness float64) {
		weight, delay, slowness = cmp.Or(l.Weight, math.Inf(1)), math.Inf(1), math.Inf(1)
		if l.Delay != nil {
			delay = float64(*l.Delay)
		}
		if l.Rate != nil {
			slowness = -cmp.Or(float64(*l.Rate), math.Inf(1))
		}
		return weight, delay, slowness
	}
	aWeight, aDelay, aSlowness := rank(a)
	bWeight, bDelay, bSlowness := rank(b)
	return cmp.Or(cmp.Compare(aWeight, bWeight), cmp.Compare(aDelay, bDelay), cmp.Compare(aSlowness, bSlowness)) < 0
}

// nameRouters makes names unique. The first router with a label keeps it, and later ones get their id
// appended, as in London-17.
func (d *draft) nameRouters() error {
	owner := make(map[string]int, len(d.routers))
	for i, r := range d.routers {
		if _, taken := owner[r.Name]; !taken {
			owner[r.Name] = i
		}
	}
	renamed, example := 0, ""
	for i := range d.routers {
		r := &d.routers[i]
		if owner[r.Name] == i {
			continue
		}
		for taken := true; taken; _, taken = owner[r.Name] {
			r.Name += "-" + d.ids[i]
		}
		if err := graph.CheckName(r.Name); err != nil {
			return d.errorf(0, "a repeated label gets its node's id, and then %w; shorten it", err)
		}
		owner[r.Name] = i
		renamed, example = renamed+1, cmp.Or(example, r.Name)
	}
	if renamed > 0 {
		d.notef("repeated labels: %d, kept apart by adding the node's id, as in %.80q", renamed, example)
	}
	return nil
}

// noteLookalikes warns of names that differ only in letter case. In a format that does not declare
// routers, such a typing error creates a new router.
func (d *draft) noteLookalikes() {
	first := make(map[string]string, len(d.ids))
	for _, id := range d.ids {
		lower := strings.ToLower(id)
		if other, found := first[lower]; found {
			d.notef("names that differ only in letter case, such as %.40q and %.40q, were read as different routers", other, id)
			return
		}
		first[lower] = id
	}
}
