package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

// Point is one combination of the sweep's values. Points share whatever their Settings point to,
// so that must not be changed.
type Point struct {
	Settings
	// Values holds the value of each swept key, as written. A file has as much of its path as
	// tells it from the others.
	Values []string

	scenario *Scenario
	root     *tree.Node
	// picks holds the position of each value in its list.
	picks []int
}

// Points unfolds the sweep, the first key changing slowest. Without a sweep there is one point.
func (s *Scenario) Points() ([]*Point, error) {
	points := []*Point{{scenario: s, root: s.root.With("sweep", nil)}}
	sections := []string{"sweep"}
	for _, a := range s.axes {
		sections = append(sections, a.paths[0][0])
		shown := a.shown(s.Dir)
		var next []*Point
		for _, p := range points {
			for i, value := range a.values {
				q := &Point{scenario: s, root: p.root, Values: append(slices.Clip(p.Values), shown[i]), picks: append(slices.Clip(p.picks), i)}
				for _, at := range a.paths {
					var err error
					if q.root, err = assign(q.root, at, value); err != nil {
						return nil, err
					}
				}
				next = append(next, q)
			}
		}
		points = next
	}
	for _, p := range points {
		var err error
		if p.Settings, err = bind.Redecode(s.settings, s.withDefaults(p.root), sections); err != nil {
			return nil, err
		}
		p.Version = Version
	}
	return points, nil
}

// shown returns the values as the results give them, which must not depend on where files lie.
func (a axis) shown(dir string) []string {
	texts := make([]string, len(a.values))
	for i, v := range a.values {
		texts[i] = v.Text
	}
	if !a.paths[0].isFile() {
		return texts
	}
	tails := make([]string, len(texts))
	for depth, whole := 1, false; !whole; depth++ {
		whole = true
		for i, text := range texts {
			parts := strings.Split(filepath.ToSlash(absolute(dir, text)), "/")
			tails[i], whole = strings.Join(parts[max(0, len(parts)-depth):], "/"), whole && depth >= len(parts)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(tails)))) == len(tails) {
			return tails
		}
	}
	return texts
}

// absolute returns the full path of a file that may be relative to dir, or may not be given.
func absolute(dir, file string) string {
	if file == "" || filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(dir, file)
}

// Name words the point, as in "cache.size=50 workload.alpha=0.8". It is empty without a sweep.
func (p *Point) Name() string {
	words := make([]string, len(p.Values))
	for i, v := range p.Values {
		words[i] = p.scenario.axes[i].key + "=" + v
	}
	return strings.Join(words, " ")
}

// Locate gives a mistake that names a key the place that the key's value came from: the file,
// the sweep or --set. Other errors pass through.
func (p *Point) Locate(err error) error {
	err = p.scenario.locate(p.root, err)
	// Where earlier points were sound, the reader needs to know which one is not.
	if badinput.Is(err) && slices.ContainsFunc(p.picks, func(i int) bool { return i > 0 }) {
		return fmt.Errorf("%w (at sweep point %s)", err, p.Name())
	}
	return err
}
