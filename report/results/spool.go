package results

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"sync"
)

// Spool keeps the Nodes, Links and Timeline of runs in a temporary file, so that thousands of runs fit in
// memory. Those fields of a spooled run are nil. Its methods AllNodes, AllLinks, AllIntervals and Whole read
// them back, until the spool is closed. Package report draws such runs like any others.
//
// A Spool is safe for concurrent use. A nil Spool leaves every run whole.
type Spool struct {
	mu sync.Mutex
	// room is how many more items of lists may stay in memory.
	room   int
	file   *os.File
	size   int64
	packer packer
	buffer []byte
	// events is the last run's, which the next most likely repeats.
	events []Event

	nodes    recent[Node]
	links    recent[Link]
	timeline recent[Interval]
}

// Spooled is where a [Spool] has a run's lists.
type Spooled struct {
	spool                  *Spool
	nodes, links, timeline extent
}

// extent is where a list of some items lies in the file.
type extent struct {
	offset      int64
	size, items int
}

// NewSpool returns a spool that leaves the first runs whole, up to inMemory nodes, links and intervals
// in all. Each takes about 200 bytes.
func NewSpool(inMemory int) *Spool {
	return &Spool{room: inMemory, packer: packer{indexes: map[string]uint64{}}}
}

// Add moves a run's lists into the spool. If the temporary file cannot be written, the run stays whole.
func (s *Spool) Add(run *Run) {
	if s == nil || run.Spooled != nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.room = max(-1, s.room-len(run.Nodes)-len(run.Links)-len(run.Timeline)); s.room >= 0 {
		return
	}
	if s.file == nil {
		var err error
		if s.file, err = os.CreateTemp("", "cachenet-runs-"); err != nil {
			return
		}
		_ = os.Remove(s.file.Name()) // It then goes however the process ends. On Windows this fails, and Close removes it.
	}
	s.buffer = s.buffer[:0]
	pack := func(list reflect.Value) extent {
		start := len(s.buffer)
		s.buffer = s.packer.pack(s.buffer, list)
		return extent{s.size + int64(start), len(s.buffer) - start, list.Len()}
	}
	at := &Spooled{s, pack(reflect.ValueOf(run.Nodes)), pack(reflect.ValueOf(run.Links)), pack(reflect.ValueOf(run.Timeline))}
	if _, err := s.file.WriteAt(s.buffer, s.size); err != nil {
		return
	}
	s.size += int64(len(s.buffer))
	if len(run.Events) > 0 && slices.Equal(run.Events, s.events) {
		run.Events = s.events
	}
	run.Spooled, run.Nodes, run.Links, run.Timeline, s.events = at, nil, nil, nil, run.Events
}

// Close removes the temporary file.
func (s *Spool) Close() {
	if s == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file != nil {
		_ = s.file.Close() // Nothing in it is wanted any more.
		_ = os.Remove(s.file.Name())
	}
}

// recent holds the lists that were last read back, by their offset.
type recent[T Node | Link | Interval] struct {
	lists map[int64][]T
	items int
}

// recentItems bounds each recent.
const recentItems = 20_000

func (r *recent[T]) read(s *Spool, at extent) []T {
	s.mu.Lock()
	defer s.mu.Unlock()
	if list, ok := r.lists[at.offset]; ok {
		return list
	}
	s.buffer = slices.Grow(s.buffer[:0], at.size)[:at.size]
	if _, err := s.file.ReadAt(s.buffer, at.offset); err != nil {
		// To go on without the list would give wrong figures.
		panic(fmt.Errorf("cannot read a run back from its temporary file: %w", err))
	}
	var list []T
	s.packer.unpack(s.buffer, reflect.ValueOf(&list).Elem())
	if r.items += len(list); r.lists == nil || r.items > recentItems {
		r.lists, r.items = map[int64][]T{}, len(list)
	}
	r.lists[at.offset] = list
	return list
}

// AllNodes returns Nodes, even if the run is in a [Spool]. The caller must not change the list.
func (run *Run) AllNodes() []Node {
	if at := run.Spooled; at != nil {
		return at.spool.nodes.read(at.spool, at.nodes)
	}
	return run.Nodes
}

// AllLinks is AllNodes for Links.
func (run *Run) AllLinks() []Link {
	if at := run.Spooled; at != nil {
		return at.spool.links.read(at.spool, at.links)
	}
	return run.Links
}

// AllIntervals is AllNodes for Timeline.
func (run *Run) AllIntervals() []Interval {
	if at := run.Spooled; at != nil {
		return at.spool.timeline.read(at.spool, at.timeline)
	}
	return run.Timeline
}

// Whole returns a copy of the run that has its lists, even if the run is in a [Spool].
func (run *Run) Whole() Run {
	whole := *run
	whole.Nodes, whole.Links, whole.Timeline, whole.Spooled = run.AllNodes(), run.AllLinks(), run.AllIntervals(), nil
	return whole
}

// sizes returns the numbers of nodes and links without reading them back.
func (run *Run) sizes() (nodes, links int) {
	if at := run.Spooled; at != nil {
		return at.nodes.items, at.links.items
	}
	return len(run.Nodes), len(run.Links)
}
