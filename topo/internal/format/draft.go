package format

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// attribute is a named value of a node, an edge or a graph, as the file has it.
type attribute struct{ name, value string }

type edge struct {
	line       int
	from, to   string
	attributes []attribute
}

// draft gathers what a reader finds. All formats share its rules for names, values and repeats.
type draft struct {
	path, name string
	maxSkipped units.Fraction
	// directed says that a link is expected once in each direction.
	directed bool
	// units holds the units that the file states once for all its bare numbers.
	units   map[quantity]string
	numbers numbers

	ids     []string
	index   map[string]int // by id
	routers []graph.Router // named by their labels
	edges   []edge
	offMap  int // routers whose coordinates are no latitude and longitude
	notes   []string
}

func newDraft(path string) *draft {
	return &draft{path: path, index: map[string]int{}, units: map[quantity]string{}, numbers: numbers{table: &textfile.Table{}}}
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

// detailf is notef for remarks that quote the file, of which it could cause any number.
func (d *draft) detailf(format string, args ...any) {
	if len(d.notes) < maxNotes {
		d.notef(format, args...)
	}
}

func (d *draft) tooManyValues(line int) error {
	return d.errorf(line, "one item has more values than the limit of %d; remove those that are not needed", maxValues)
}

// eachLine calls read with the words of each line, less its comment.
func (d *draft) eachLine(text []byte, read func(line int, words []string) error) error {
	lines := textfile.NewLines(d.path, bytes.NewReader(text))
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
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

// setGraph takes an attribute of the whole graph. The units are those that FNSS writes.
func (d *draft) setGraph(a attribute) {
	value := graph.Tidy(a.value)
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
	id = graph.Tidy(id)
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

// addEdge may name routers that are declared later.
func (d *draft) addEdge(line int, from, to string, attributes ...attribute) error {
	if len(d.edges) == 2*graph.MaxLinks {
		return d.tooManyLinks(line)
	}
	if len(attributes) > maxValues {
		return d.tooManyValues(line)
	}
	d.edges = append(d.edges, edge{line, graph.Tidy(from), graph.Tidy(to), attributes})
	return nil
}

func (d *draft) tooManyLinks(line int) error {
	return d.errorf(line, "there are more links than the limit of %d; use a part of the network", graph.MaxLinks)
}

// addEdgeAndEnds is for formats that do not declare routers.
func (d *draft) addEdgeAndEnds(line int, from, to string, attributes ...attribute) error {
	for _, id := range []string{from, to} {
		if _, known := d.index[graph.Tidy(id)]; !known {
			if err := d.addRouter(line, id, nil); err != nil {
				return err
			}
		}
	}
	return d.addEdge(line, from, to, attributes...)
}
