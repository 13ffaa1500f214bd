package daemon

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/report"
)

const (
	// The nodes are read every samplePeriod, and samples are kept for historyLength.
	samplePeriod, historyLength = time.Second, time.Minute
	// The readings pause when no page has asked for idleAfter. A hidden tab asks once a minute.
	idleAfter = 3 * time.Minute
	// maxCacheRows is how many of a router's objects the page lists.
	maxCacheRows = 200
)

// monitor reads the nodes' counts for the live page, and keeps the last minute of them. Unlike
// stats, it counts the workload's warm-up too.
type monitor struct {
	*daemon

	// reading guards the rest. It is taken before the daemon's lock.
	reading sync.Mutex
	asked   time.Time
	// latest is the last reading, and base the one at which the next sample starts.
	latest, base *reading
	samples      []sample
	restarts     []restartMark
	// loads holds the bits per second that each link's busier direction carried in the last sample.
	loads []float64
}

// tally is what became of Interests and requests. The Interests are those that have ended, of the
// workload and of applications. The requests are the workload's.
type tally struct {
	Interests int64 `json:"interests"`
	Hits      int64 `json:"hits"`
	Completed int64 `json:"completed"`
	Failed    int64 `json:"failed"`
	// LatencyMS sums over the completed requests.
	LatencyMS float64 `json:"latency_ms"`
}

// reading is the lab's totals since its last restart.
type reading struct {
	at, restarted time.Time
	tally
	warmingUp bool
	// waiting is the workload's requests that have been made and have not ended.
	waiting int64
	nodes   []report.Node
	// directions holds both of each link.
	directions [][2]direction
}

// direction is one way over a link.
type direction struct {
	// accepted counts bits as they enter the queue. queued is those that cannot have left it yet.
	accepted, queued float64
	// rate is in bits per second, and 0 if unlimited.
	rate float64
	down bool
}

// sentSince returns the bits that have left since an earlier reading, and carries the queue over.
func (d *direction) sentSince(before direction, seconds float64) float64 {
	if d.down { // The queue is lost.
		return 0
	}
	bits := before.queued + d.accepted - before.accepted
	if d.rate > 0 {
		d.queued = max(0, bits-d.rate*seconds)
	}
	return bits - d.queued
}

// sample is what happened between two readings. Times are in seconds since the lab came up.
type sample struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
	tally
}

// restartMark is when the caches were emptied, and the policy from then on.
type restartMark struct {
	At     float64 `json:"at"`
	Policy string  `json:"policy"`
}

func newMonitor(d *daemon) *monitor { return &monitor{daemon: d, asked: time.Now()} }

func (m *monitor) seconds(t time.Time) float64 { return t.Sub(m.since).Seconds() }

// watch takes samples until ctx ends.
func (m *monitor) watch(ctx context.Context) {
	for ticks := time.Tick(samplePeriod); ctx.Err() == nil; {
		m.reading.Lock()
		idle := time.Since(m.asked) > idleAfter
		if idle {
			m.latest, m.base, m.loads = nil, nil, nil
		}
		m.reading.Unlock()
		if !idle {
			_ = m.read(ctx, true) // it fails only if the lab does
		}
		select {
		case <-ticks:
		case <-ctx.Done():
		}
	}
}

// read takes a reading. If endsSample is false, the sample in progress goes on.
func (m *monitor) read(ctx context.Context, endsSample bool) error {
	m.reading.Lock()
	defer m.reading.Unlock()
	now, policy, err := m.totals(ctx)
	if err != nil {
		return err
	}
	if m.latest == nil || m.latest.restarted != now.restarted {
		m.restarts = slices.DeleteFunc(m.restarts, func(r restartMark) bool {
			return r.At == m.seconds(now.restarted) || r.At < m.seconds(now.at.Add(-historyLength))
		})
		m.restarts = append(m.restarts, restartMark{m.seconds(now.restarted), policy})
	}
	if m.latest = now; m.base == nil {
		m.base = now
		return nil
	}
	if m.base.restarted != now.restarted {
		m.base = &reading{at: now.restarted, restarted: now.restarted, directions: make([][2]direction, len(now.directions))}
	}
	// A rate over a moment would say little.
	if endsSample && now.at.Sub(m.base.at) > samplePeriod/4 {
		m.addSample(m.base, now)
		m.base = now
	}
	return nil
}

func (m *monitor) addSample(a, b *reading) {
	s := sample{m.seconds(a.at), m.seconds(b.at), tally{
		b.Interests - a.Interests, b.Hits - a.Hits, b.Completed - a.Completed, b.Failed - a.Failed, b.LatencyMS - a.LatencyMS,
	}}
	m.samples = append(slices.DeleteFunc(m.samples, func(old sample) bool { return old.To < s.To-historyLength.Seconds() }), s)
	m.loads = make([]float64, len(b.directions))
	for link := range b.directions {
		for way := range 2 {
			m.loads[link] = max(m.loads[link], b.directions[link][way].sentSince(a.directions[link][way], s.To-s.From)/(s.To-s.From))
		}
	}
}

// totals reads the nodes, and returns the label of the policy too.
func (d *daemon) totals(ctx context.Context) (r *reading, policy string, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	running := d.workload.describe().State == lab.Running
	counted, err := d.network.Counts(ctx, d.run, d.configs)
	if err != nil {
		return nil, "", err
	}
	applications, _ := d.relay.Counts()
	r = &reading{at: time.Now(), restarted: d.restarted, directions: make([][2]direction, len(d.graph.Links))}
	r.Interests, r.Hits = applications.Interests-applications.Pending, applications.CacheHits
	var requests int64
	for id, counts := range counted.Counts {
		for i, face := range d.wiring.Faces(id) {
			way := &r.directions[face.Link][0]
			if id > face.Peer {
				way = &r.directions[face.Link][1]
			}
			*way = direction{accepted: 8 * float64(counts.Faces[i].Transmitted), rate: face.Rate, down: face.Down}
		}
		if counts.Consumer == nil {
			continue
		}
		for _, bin := range counts.Consumer.Timeline.Bins {
			requests += bin.Requests
			if running {
				r.waiting += bin.Requests - bin.Completed - bin.GivenUp - bin.CutOff
			}
			r.tally = tally{r.Interests + bin.Ended(), r.Hits + bin.By[wire.CacheHit], r.Completed + bin.Completed, r.Failed + bin.GivenUp, r.LatencyMS + bin.Latency/1e6}
		}
	}
	run := counted.SoFar()
	r.nodes, r.warmingUp = run.Nodes, running && requests > 0 && run.Summary.Requests == 0
	return r, d.run.Label, nil
}

// pageNetwork is what does not change while a lab is up.
type pageNetwork struct {
	Lab      string     `json:"lab"`
	Scenario string     `json:"scenario"`
	Backend  string     `json:"backend"`
	Objects  int64      `json:"objects"`
	Nodes    []pageNode `json:"nodes"`
	// Links holds the two nodes of each link.
	Links [][2]int `json:"links"`
	// Listed is the labels of the scenario's policies, and Others the names of the rest.
	Listed []string `json:"listed"`
	Others []string `json:"others"`
}

// pageNode is a node. Router is the router that it is, or is attached to. Only a router has a place.
type pageNode struct {
	Name   string  `json:"name"`
	Role   string  `json:"role"`
	Router int     `json:"router"`
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
}

func (m *monitor) describeNetwork() *pageNetwork {
	page := &pageNetwork{Lab: m.Name, Scenario: m.plan.Name, Backend: m.Backend, Objects: m.catalogue.info.Objects, Others: []string{}}
	var drawn report.Network
	for _, n := range m.graph.Nodes {
		node := report.NetworkNode{Name: n.Name, Role: n.Role.String()}
		if n.Located {
			node.Latitude, node.Longitude = &n.Latitude, &n.Longitude
		}
		drawn.Nodes = append(drawn.Nodes, node)
	}
	for _, l := range m.graph.Links {
		drawn.Links, page.Links = append(drawn.Links, report.NetworkLink{A: l.A, B: l.B}), append(page.Links, [2]int{l.A, l.B})
	}
	x, y := report.Layout(&drawn)
	for i, n := range m.graph.Nodes {
		page.Nodes = append(page.Nodes, pageNode{n.Name, n.Role.String(), n.Router, x[i], y[i]})
	}
	for _, run := range m.plan.Runs {
		if !slices.Contains(page.Listed, run.Label) {
			page.Listed = append(page.Listed, run.Label)
		}
	}
	for _, definition := range m.plan.Registry.Policies() {
		if m.listed(definition.Name) == nil {
			page.Others = append(page.Others, definition.Name)
		}
	}
	return page
}

// pageState is the lab as it now is. Nodes and links are numbered as in pageNetwork.
type pageState struct {
	Now       float64       `json:"now"`
	Policy    string        `json:"policy"`
	Workload  lab.Workload  `json:"workload"`
	WarmingUp bool          `json:"warming_up"`
	Waiting   int64         `json:"waiting"`
	Nodes     []pageCounts  `json:"nodes"`
	Links     []lab.Link    `json:"links"`
	Loads     []float64     `json:"loads"`
	Samples   []sample      `json:"samples"`
	Restarts  []restartMark `json:"restarts"`
	Fetch     *fetchTrace   `json:"fetch"`
}

// pageCounts is a node's part of stats.
type pageCounts struct {
	Interests int64         `json:"interests"`
	Hits      int64         `json:"hits"`
	Cache     *report.Cache `json:"cache"`
}

func (m *monitor) state(ctx context.Context) (*pageState, error) {
	m.reading.Lock()
	defer m.reading.Unlock()
	for m.asked = time.Now(); m.latest == nil; {
		m.reading.Unlock()
		err := m.read(ctx, false)
		if m.reading.Lock(); err != nil {
			return nil, err
		}
	}
	info := m.info()
	s := &pageState{
		Now: m.seconds(time.Now()), Policy: info.Policy, Workload: info.Workload, WarmingUp: m.latest.warmingUp, Links: info.Links,
		Loads: m.loads, Samples: append([]sample{}, m.samples...), Restarts: slices.Clone(m.restarts), Fetch: m.lastFetch.Load(),
		Waiting: m.latest.waiting,
	}
	for _, n := range m.latest.nodes {
		s.Nodes = append(s.Nodes, pageCounts{n.Interests, n.CacheHits, n.Cache})
	}
	return s, nil
}

// pageCache is a router's cache by object. Rows lists the first of its Objects.
type pageCache struct {
	Objects int          `json:"objects"`
	Rows    []cachedPart `json:"rows"`
}

// cachedPart is the chunks that a router holds of one object, as ranges from first to last.
type cachedPart struct {
	Name   string      `json:"name"`
	Chunks [][2]uint32 `json:"chunks"`
	Bytes  int64       `json:"bytes"`
}

func (m *monitor) cache(ctx context.Context, router string) (*pageCache, error) {
	held, err := m.held(ctx, router)
	page, previous := &pageCache{Rows: []cachedPart{}}, ""
	for _, chunk := range held {
		name := objectURI(chunk.Name)
		if name != previous {
			if page.Objects++; page.Objects <= maxCacheRows {
				page.Rows = append(page.Rows, cachedPart{Name: name})
			}
		}
		if previous = name; page.Objects > maxCacheRows {
			continue
		}
		row := &page.Rows[len(page.Rows)-1]
		if last := len(row.Chunks) - 1; last >= 0 && row.Chunks[last][1]+1 == chunk.Chunk {
			row.Chunks[last][1]++
		} else {
			row.Chunks = append(row.Chunks, [2]uint32{chunk.Chunk, chunk.Chunk})
		}
		row.Bytes += chunk.Bytes
	}
	return page, err
}
