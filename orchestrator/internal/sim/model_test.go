package sim_test

// This file is a second model of the network, written from the rules of NDN and not from package
// node, with which it shares no code. It is naive on purpose: a sorted list of closures, a timer for
// everything, and linear searches. It takes the network and the requests as its input, and works out
// its own routes. model_check_test.go compares it with sim.

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/cachenet/cachenet/topo"
	"github.com/cachenet/cachenet/traffic"
)

// modelRules is the part of a scenario that is neither the network nor the requests.
type modelRules struct {
	policy, eviction string
	cacheSize        int
	aggregation      bool
	window, retries  int
	timeout          time.Duration
	outages          []modelOutage
	// newestFirst settles a tie that the rules leave open: see renewStranded.
	newestFirst bool
}

type modelOutage struct {
	a, b     string
	from, to time.Duration
}

type model struct {
	modelRules
	now    time.Duration
	events []modelEvent
	nodes  []*modelNode
	links  []*modelLink
	// producerOf gives the node that has an object.
	producerOf func(object uint64) *modelNode
	// loops is set for closed loops, which ask for no more chunks from stop on, unless that is 0.
	loops *traffic.Loops
	stop  time.Duration
	// lastID numbers nonces and tokens.
	lastID   int
	requests []*modelRequest
	// unfinished counts the packets on links, and the requests that are due or in progress.
	unfinished int
	// seen counts how often each of the rarer rules applied.
	seen map[string]int
	// setAside, unless it is empty, says why this run cannot be compared with sim. Either the rules
	// leave a tie open, or the run meets one of two rare cases in which the node departs from them:
	// it forwards a looped Interest that also renews an in-record, and it does not bring a renewal
	// forward when the out-records come to end sooner.
	setAside string
}

type modelEvent struct {
	at time.Duration
	do func()
}

type modelName struct {
	object uint64
	chunk  uint32
}

type modelPacket struct {
	kind string // interest, data or nack
	name modelName
	size int64
	// The token is chosen by an Interest's sender on each link, and comes back on its answer.
	nonce, token int
	lifetime     time.Duration
	// hops counts the links that the packet has crossed.
	hops    int
	outcome string // of Data: producer, cache or aggregated
	counted bool   // false in the warm-up
}

type modelNode struct {
	topo.Node
	faces []*modelFace

	// The moment and the cause of what the node did last.
	actedAt time.Duration
	cause   string

	// A router's tables. The content store is in order of eviction.
	pit   []*modelEntry
	store []*modelCopy

	// A consumer's Interests in progress, by token, and its two estimators.
	pending           map[int]*modelInterest
	anyRTT, originRTT modelEstimator

	interests, hits, aggregated, expired       int64
	insertions, evictions, unused, unusedBytes int64
}

// runModel plays the requests of a seed until all have ended and the links are empty.
func runModel(rules modelRules, network *topo.Network, source *traffic.Source, seed uint64, producerOf func(object uint64, producers int) int) *model {
	m := &model{modelRules: rules, loops: source.Loops(seed), stop: source.Info().Stop, seen: map[string]int{}}
	byRole := map[topo.Role][]*modelNode{}
	for _, spec := range network.Nodes {
		n := &modelNode{Node: spec, pending: map[int]*modelInterest{}}
		m.nodes, byRole[n.Role] = append(m.nodes, n), append(byRole[n.Role], n)
	}
	producers, consumers := byRole[topo.Producer], byRole[topo.Consumer]
	m.producerOf = func(object uint64) *modelNode { return producers[producerOf(object, len(producers))] }
	for _, spec := range network.Links {
		m.addLink(spec)
	}
	if m.loops != nil {
		for i, c := range consumers {
			for range m.loops.Outstanding(i) {
				m.askAgain(c, i)
			}
		}
	} else {
		for stream := source.Stream(seed); ; {
			var r traffic.Request
			if !stream.Next(&r) {
				break
			}
			m.schedule(consumers[r.Consumer], r)
		}
	}
	for m.unfinished > 0 {
		e := m.events[0]
		m.events, m.now = m.events[1:], e.at
		e.do()
	}
	for _, n := range m.nodes {
		for len(n.pit) > 0 {
			n.abandon(n.pit[0])
		}
	}
	return m
}

// at schedules an event after all others of the same moment.
func (m *model) at(at time.Duration, do func()) {
	i := sort.Search(len(m.events), func(i int) bool { return m.events[i].at > at })
	m.events = slices.Insert(m.events, i, modelEvent{at, do})
}

// acts notes why a node acts now. Some ties survive any choice of delays: a retransmission may arrive
// exactly one lifetime after the first sending, as its record expires. No rule says which goes first.
func (m *model) acts(n *modelNode, cause ...any) {
	text := fmt.Sprint(cause...)
	if n.actedAt == m.now && n.cause != text {
		m.setAside = "a tie"
	}
	n.actedAt, n.cause = m.now, text
}

func (m *model) newID() int {
	m.lastID++
	return m.lastID
}

// count adds to a counter, unless the packet belongs to the warm-up.
func (p modelPacket) count(counter *int64, n int64) {
	if p.counted {
		*counter += n
	}
}

// Links and routes

type modelLink struct {
	topo.Link
	down bool
	// failures tells a packet whether the link has gone down since it was sent.
	failures         int
	lost, overflowed int64
	crossed          struct{ interests, data, bytes int64 }
}

// modelFace is one direction of a link.
type modelFace struct {
	link *modelLink
	peer *modelNode
	back *modelFace
	// leaving holds when each packet that is queued or being sent will have left.
	leaving []time.Duration
}

func (m *model) addLink(spec topo.Link) {
	l, a, b := &modelLink{Link: spec}, m.nodes[spec.A], m.nodes[spec.B]
	ab, ba := &modelFace{link: l, peer: b}, &modelFace{link: l, peer: a}
	ab.back, ba.back = ba, ab
	m.links, a.faces, b.faces = append(m.links, l), append(a.faces, ab), append(b.faces, ba)
	for _, o := range m.outages {
		if o.a == a.Name && o.b == b.Name || o.a == b.Name && o.b == a.Name {
			m.at(o.from, func() { l.down, l.failures, ab.leaving, ba.leaving = true, l.failures+1, nil, nil })
			m.at(o.to, func() {
				l.down = false
				m.renewStranded()
			})
		}
	}
}

func (m *model) send(f *modelFace, p modelPacket) {
	l := f.link
	f.leaving = slices.DeleteFunc(f.leaving, func(t time.Duration) bool { return t <= m.now })
	if l.down {
		p.count(&l.lost, 1)
		return
	}
	if len(f.leaving) > l.Queue {
		p.count(&l.overflowed, 1)
		return
	}
	left := m.now
	if len(f.leaving) > 0 {
		left = f.leaving[len(f.leaving)-1]
	}
	if l.Rate > 0 {
		bytes := int64(64)
		if p.kind == "data" {
			bytes = 96 + p.size
		}
		left += time.Duration(math.Round(float64(bytes) * 8e9 / l.Rate))
	}
	f.leaving = append(f.leaving, left)
	failures := l.failures
	m.unfinished++
	m.at(left+l.Delay, func() {
		m.unfinished--
		if l.failures != failures {
			m.seen["packet lost in flight"]++
			p.count(&l.lost, 1)
			return
		}
		switch p.kind {
		case "interest":
			p.count(&l.crossed.interests, 1)
		case "data":
			p.count(&l.crossed.data, 1)
			p.count(&l.crossed.bytes, p.size)
		}
		p.hops++
		m.receive(f.peer, f.back, p)
	})
}

// nextHop finds the face on the path of least delay to an object's producer, by Bellman and Ford's
// method. It returns nil if there is no path.
func (m *model) nextHop(from *modelNode, object uint64) *modelFace {
	distance := map[*modelNode]time.Duration{m.producerOf(object): 0}
	via := map[*modelNode]*modelFace{}
	for changed := true; changed; {
		changed = false
		for _, n := range m.nodes {
			for _, f := range n.faces {
				beyond, reached := distance[f.peer]
				if best, known := distance[n]; reached && !f.link.down && (!known || beyond+f.link.Delay < best) {
					distance[n], via[n], changed = beyond+f.link.Delay, f, true
				}
			}
		}
	}
	return via[from]
}

func (m *model) receive(n *modelNode, f *modelFace, p modelPacket) {
	m.acts(n, "arrival")
	switch {
	case n.Role == topo.Consumer:
		m.answered(n, p)
	case n.Role == topo.Producer:
		p.count(&n.interests, 1)
		m.send(f, p.answer("producer"))
	case p.kind == "interest":
		m.onInterest(n, f, p)
	case p.kind == "data":
		m.onData(n, f, p)
	default:
		m.onNack(n, f, p)
	}
}

func (p modelPacket) answer(outcome string) modelPacket {
	p.kind, p.outcome, p.hops = "data", outcome, 0
	return p
}

func (p modelPacket) nack() modelPacket {
	p.kind = "nack"
	return p
}

// Routers

type modelCopy struct {
	name   modelName
	size   int64
	served bool
}

type modelEntry struct {
	name  modelName
	token int
	// in[0] is the record of the Interest that made the entry. An expired record stays in its place.
	in, out []*modelRecord
	// latestOut is the latest expiry that any out-record has had.
	latestOut time.Duration
}

type modelRecord struct {
	face     *modelFace
	interest modelPacket
	at       time.Duration
	// atLeast is the expiry of the record that this one replaced.
	atLeast time.Duration
	// forwarded says that an in-record's Interest went upstream, and nacked that an out-record's was refused.
	forwarded, nacked bool
}

func (m *model) live(r *modelRecord) bool { return !r.nacked && m.now < r.expiry() }

func (r *modelRecord) expiry() time.Duration { return max(r.atLeast, r.at+r.interest.lifetime) }

func (m *model) onInterest(n *modelNode, f *modelFace, p modelPacket) {
	p.count(&n.interests, 1)
	asked := m.policy != "none" && (m.policy != "edge" || p.hops == 1)
	if i := slices.IndexFunc(n.store, func(c *modelCopy) bool { return c.name == p.name }); asked && i >= 0 {
		c := n.store[i]
		c.served = true
		if m.eviction == "lru" {
			n.store = append(slices.Delete(n.store, i, i+1), c)
		}
		p.count(&n.hits, 1)
		m.send(f, p.answer("cache"))
		return
	}
	next := m.nextHop(n, p.name.object)
	if next == nil {
		m.seen["no route"]++
		m.send(f, p.nack())
		return
	}
	e := n.entry(p.name)
	joins := e != nil && m.aggregation
	isOwn := func(r *modelRecord) bool {
		return r.face == f && (f.peer.Role != topo.Consumer || r.interest.token == p.token)
	}
	if joins && slices.ContainsFunc(e.out, func(r *modelRecord) bool { return r.interest.nonce == p.nonce }) {
		if slices.ContainsFunc(e.in, isOwn) {
			m.setAside = "a looped Interest that also renews an in-record"
		}
		m.seen["duplicate nonce"]++
		m.send(f, p.nack())
		return
	}
	if !joins {
		e = &modelEntry{name: p.name, token: m.newID()}
		n.pit = append(n.pit, e)
	}
	in := &modelRecord{face: f, interest: p, at: m.now}
	own := slices.IndexFunc(e.in, isOwn)
	if own >= 0 {
		in.atLeast, e.in[own] = e.in[own].expiry(), in
	} else {
		e.in = append(e.in, in)
	}
	m.at(in.expiry(), func() { m.expire(n, e) })
	recent := slices.ContainsFunc(e.out, func(r *modelRecord) bool { return r.face == next && m.live(r) && m.now-r.at < m.timeout })
	if joins && own < 0 {
		p.count(&n.aggregated, 1)
	}
	if own >= 0 || !recent {
		m.forward(n, e, in, next)
	}
}

func (m *model) forward(n *modelNode, e *modelEntry, in *modelRecord, next *modelFace) {
	p := in.interest
	p.token, in.forwarded = e.token, true
	e.latestOut = max(e.latestOut, m.now+p.lifetime)
	out := &modelRecord{face: next, interest: p, at: m.now}
	for _, old := range e.out {
		if old.face == next && !old.nacked {
			out.atLeast = old.expiry()
		}
	}
	e.out = append(slices.DeleteFunc(e.out, func(r *modelRecord) bool { return r.face == next }), out)
	m.at(m.now+p.lifetime, func() { m.expire(n, e) })
	m.send(next, p)
}

// expire runs whenever a record may have expired.
func (m *model) expire(n *modelNode, e *modelEntry) {
	if !slices.Contains(n.pit, e) {
		return
	}
	if !m.live(e.longest()) {
		n.abandon(e)
		return
	}
	m.renew(n, e, fmt.Sprint("renewal ", e.token))
}

func (e *modelEntry) longest() *modelRecord {
	return slices.MaxFunc(e.in, func(a, b *modelRecord) int { return cmp.Compare(a.expiry(), b.expiry()) })
}

// renew forwards an Interest that joined an entry and has outlived its out-records, if there is a route.
func (m *model) renew(n *modelNode, e *modelEntry, cause string) {
	longest := e.longest()
	if longest.forwarded || slices.ContainsFunc(e.out, m.live) {
		return
	}
	m.seen["in-record outlives the out-records"]++
	m.acts(n, cause)
	if m.now < e.latestOut {
		m.setAside = "a renewal brought forward"
	}
	if next := m.nextHop(n, e.name.object); next != nil {
		m.forward(n, e, longest, next)
	}
}

// renewStranded gives another turn to the renewals that found no route. No rule says in which order
// those of one router leave. They go newest first if m.newestFirst, and otherwise oldest first.
func (m *model) renewStranded() {
	for _, n := range m.nodes {
		entries := slices.Clone(n.pit)
		if m.newestFirst {
			slices.Reverse(entries)
		}
		for _, e := range entries {
			if !slices.ContainsFunc(e.out, m.live) && m.nextHop(n, e.name.object) != nil {
				m.seen["renewal waits for a route"]++
				m.renew(n, e, "new route")
			}
		}
	}
}

// abandon ends an entry that got no Data.
func (n *modelNode) abandon(e *modelEntry) {
	e.in[0].interest.count(&n.expired, 1)
	n.remove(e)
}

func (n *modelNode) remove(e *modelEntry) {
	n.pit = slices.DeleteFunc(n.pit, func(other *modelEntry) bool { return other == e })
}

// entry finds a name's oldest entry, or nil.
func (n *modelNode) entry(name modelName) *modelEntry {
	for _, e := range n.pit {
		if e.name == name {
			return e
		}
	}
	return nil
}

// entryFor finds the entry that Data or a Nack answers, or nil. Without aggregation a name may have
// several, and the token tells them apart.
func (n *modelNode) entryFor(p modelPacket) *modelEntry {
	for _, e := range n.pit {
		if e.token == p.token {
			return e
		}
	}
	return n.entry(p.name)
}

func (m *model) onData(n *modelNode, f *modelFace, p modelPacket) {
	e := n.entryFor(p)
	if e == nil {
		m.seen["unsolicited Data"]++
		return
	}
	n.remove(e)
	fromConsumer := slices.ContainsFunc(e.in, func(r *modelRecord) bool { return r.face.peer.Role == topo.Consumer })
	if m.policy == "lce" || m.policy == "lcd" && p.hops == 1 && p.outcome != "aggregated" || m.policy == "edge" && fromConsumer {
		m.keep(n, e.in[0].interest)
	}
	for i, in := range e.in {
		if in.face == f || !m.live(in) {
			continue
		}
		data := p
		if i > 0 {
			data = p.answer("aggregated")
		}
		data.token, data.counted = in.interest.token, in.interest.counted
		m.send(in.face, data)
	}
}

func (m *model) keep(n *modelNode, p modelPacket) {
	if slices.ContainsFunc(n.store, func(c *modelCopy) bool { return c.name == p.name }) {
		return
	}
	if len(n.store) == m.cacheSize {
		p.count(&n.evictions, 1)
		if victim := n.store[0]; !victim.served {
			p.count(&n.unused, 1)
			p.count(&n.unusedBytes, victim.size)
		}
		n.store = n.store[1:]
	}
	p.count(&n.insertions, 1)
	n.store = append(n.store, &modelCopy{name: p.name, size: p.size})
}

func (m *model) onNack(n *modelNode, f *modelFace, p modelPacket) {
	e := n.entryFor(p)
	if e == nil {
		return
	}
	i := slices.IndexFunc(e.out, func(r *modelRecord) bool { return r.face == f && r.interest.nonce == p.nonce })
	if i < 0 {
		return
	}
	if e.out[i].nacked = true; slices.ContainsFunc(e.out, m.live) {
		return
	}
	m.seen["Nack passed on"]++
	n.abandon(e)
	for _, in := range e.in {
		if m.live(in) {
			m.send(in.face, in.interest.nack())
		}
	}
}

// Consumers

// modelRequest is a request and what became of it.
type modelRequest struct {
	traffic.Request
	consumer *modelNode
	// interests holds those of the chunks asked for so far, of which open have not ended.
	interests      []*modelInterest
	open           int
	failed, cutOff bool
	ended          time.Duration
}

type modelInterest struct {
	request          *modelRequest
	chunk            uint32
	token, sendings  int
	first, last, rto time.Duration
	lifetime         time.Duration
	nacked           bool
	outcome          string // that of its Data, or failed
	hops             int
}

// modelEstimator is RFC 6298's, with Karn's rule that a backed-off timer stays until the next sample.
type modelEstimator struct {
	sampled             bool
	srtt, rttvar, floor time.Duration
	// sampleSent is when the Interest of the last sample was sent.
	sampleSent time.Duration
}

func (e *modelEstimator) sample(sent, now time.Duration) {
	rtt := now - sent
	if e.sampled {
		e.rttvar += ((e.srtt - rtt).Abs() - e.rttvar) / 4
		e.srtt += (rtt - e.srtt) / 8
	} else {
		e.srtt, e.rttvar = rtt, rtt/2
	}
	e.sampled, e.sampleSent, e.floor = true, sent, 0
}

func (e *modelEstimator) backOff(in *modelInterest) {
	if !in.nacked && (!e.sampled || e.sampleSent <= in.first) {
		e.floor = max(e.floor, in.rto)
	}
}

func (e *modelEstimator) rto() time.Duration {
	if !e.sampled {
		return e.floor
	}
	return max(e.floor, e.srtt+max(4*e.rttvar, 10*time.Millisecond))
}

func (m *model) rto(c *modelNode) time.Duration {
	return max(m.timeout, c.anyRTT.rto(), c.originRTT.rto())
}

func (m *model) stopped(at time.Duration) bool { return m.stop != 0 && at >= m.stop }

// askAgain gives a free user of a closed loop the next request.
func (m *model) askAgain(c *modelNode, index int) {
	var r traffic.Request
	if m.stopped(m.now) || !m.loops.Next(index, &r) {
		return
	}
	if r.At += m.now; !m.stopped(r.At) {
		m.schedule(c, r)
	}
}

func (m *model) schedule(c *modelNode, request traffic.Request) {
	r := &modelRequest{Request: request, consumer: c}
	m.requests = append(m.requests, r)
	m.unfinished++
	m.at(r.At, func() { m.fillWindow(r) })
}

func (m *model) fillWindow(r *modelRequest) {
	for uint32(len(r.interests)) < r.Chunks() {
		in := &modelInterest{request: r, chunk: uint32(len(r.interests)) + 1, token: m.newID(), first: m.now, rto: m.rto(r.consumer)}
		if r.failed {
			in.outcome = "failed"
			r.interests = append(r.interests, in)
			continue
		}
		if r.cutOff = m.stopped(m.now); r.cutOff || r.open == m.window {
			break
		}
		r.interests, r.open, r.consumer.pending[in.token] = append(r.interests, in), r.open+1, in
		m.express(in)
	}
	if r.open == 0 {
		r.ended = m.now
		m.unfinished--
		if m.loops != nil {
			m.askAgain(r.consumer, int(r.Consumer))
		}
	}
}

func (m *model) express(in *modelInterest) {
	r := in.request
	in.sendings++
	in.last = m.now
	in.lifetime = max(4*time.Second, 2*in.rto)
	m.send(r.consumer.faces[0], modelPacket{
		kind: "interest", name: modelName{r.Object, in.chunk}, size: r.SizeOf(in.chunk),
		nonce: m.newID(), token: in.token, counted: r.Counted,
		lifetime: (in.lifetime + time.Millisecond - 1).Truncate(time.Millisecond),
	})
	m.at(m.now+in.rto, func() { m.timedOut(in) })
}

func (m *model) timedOut(in *modelInterest) {
	if in.outcome != "" {
		return
	}
	c := in.request.consumer
	m.acts(c, "time-out", in.first, in.last, in.rto)
	if later := in.last + min(m.rto(c), in.lifetime*3/4); later > m.now {
		m.seen["timer waits on"]++
		m.at(later, func() { m.timedOut(in) })
		return
	}
	in.rto = max(min(2*in.rto, max(64*m.timeout, time.Minute)), m.rto(c))
	if in.sendings <= m.retries {
		m.express(in)
		return
	}
	c.anyRTT.backOff(in)
	in.request.failed = true
	m.end(in, "failed")
}

func (m *model) answered(c *modelNode, p modelPacket) {
	in := c.pending[p.token]
	if in == nil {
		return
	}
	if p.kind == "nack" {
		in.nacked = true
		return
	}
	estimators := []*modelEstimator{&c.anyRTT}
	if p.outcome == "producer" {
		estimators = append(estimators, &c.originRTT)
	}
	for _, e := range estimators {
		if in.sendings == 1 {
			e.sample(in.first, m.now)
		} else {
			e.backOff(in)
		}
	}
	in.hops = p.hops
	m.end(in, p.outcome)
}

func (m *model) end(in *modelInterest, outcome string) {
	in.outcome = outcome
	delete(in.request.consumer.pending, in.token)
	in.request.open--
	m.fillWindow(in.request)
}
