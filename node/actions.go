package node

// This file is what a policy may do beyond keeping Data: address packets to nodes, and fetch chunks.
// What a policy asks for waits in an outbox until the packet or timer in hand is done with.

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/topo"
)

// PolicyError is what a node panics with when its policy cannot go on. A driver recovers it, and
// ends the run.
type PolicyError struct {
	Policy, Node string
	Err          error
}

func (e *PolicyError) Error() string {
	return fmt.Sprintf("policy %s at %s: %v", e.Policy, e.Node, e.Err)
}
func (e *PolicyError) Unwrap() error { return e.Err }

// Oracle is a Driver that can look into the other nodes, as a simulator can.
type Oracle interface {
	// Holds returns what [Node.Holds] says at a node.
	Holds(node int, chunk policy.Chunk) bool
}

// A chain is the packets that one timer or one request sets off, through the policies' answers to
// them and the answers to those. A chain that makes one node send this much is taken to be endless.
// A fetch weighs little, since one chain may well fetch every chunk of a large object.
const (
	messageWeight = 100
	fetchWeight   = 1
	chainLimit    = 2000 * messageWeight
	// chainLimitPerNode lets a node answer one packet from every other, a few times over.
	chainLimitPerNode = 4 * messageWeight
	// maxChains bounds the table of chains, and maxOutbox what one call of the policy may send.
	maxChains = 1 << 16
	maxOutbox = 1 << 20
)

// actions holds the packets that a policy has asked for. A fetch is an Interest without a nonce yet.
type actions struct {
	outbox []wire.Packet
	// chain numbers the chain of the packet in hand, or is 0 if it is part of none.
	chain, chainsStarted uint32
	// weights sums, by chain, what this node has sent.
	weights map[uint32]int
	// drained is set once the run's requests are over.
	drained bool
	// inHand is the Data that the policy is being shown, if any.
	inHand  *wire.Packet
	sending wire.Packet
	message []byte
}

func (h *policyHost) fail(err error) {
	panic(&PolicyError{Policy: h.node.choice.Name, Node: h.node.config.Name, Err: err})
}

func (h *policyHost) network() *policy.Network {
	if !h.node.choice.Needs.Network || h.node.fib.network == nil {
		h.fail(errors.New("it uses the network, but its definition does not set Needs.Network"))
	}
	return h.node.fib.network
}

// checkNode fails unless a policy may address a node: a router, or else a producer if allowed.
func (h *policyHost) checkNode(id int, orProducer bool) {
	nodes := h.network().Nodes
	if id < 0 || id >= len(nodes) {
		h.fail(fmt.Errorf("it addresses node %d, but the network's nodes are 0 to %d", id, len(nodes)-1))
	}
	if role := nodes[id].Role; role == topo.Consumer || role == topo.Producer && !orProducer {
		h.fail(fmt.Errorf("it addresses %s, which is a %s; address a router", nodes[id].Name, role))
	}
}

func (h *policyHost) producerOf(chunk policy.Chunk) int {
	network, c := h.network(), h.node.config
	if (&wire.Packet{Chunk: chunk}).Outside() {
		return policy.NoNode
	}
	if h.producers == nil {
		for id, n := range network.Nodes {
			if n.Role == topo.Producer {
				h.producers = append(h.producers, id)
			}
		}
	}
	if c.Consumer.Producers == len(h.producers) {
		return h.producers[h.node.share(chunk)]
	}
	nearest := h.producers[0] // Each has every object.
	for _, id := range h.producers[1:] {
		r, best := network.Route(c.ID, id), network.Route(c.ID, nearest)
		if r.Hops >= 0 && (best.Hops < 0 || r.Cost < best.Cost || r.Cost == best.Cost && r.Hops < best.Hops) {
			nearest = id
		}
	}
	return nearest
}

// share numbers the part of the catalogue that a chunk is in.
func (n *Node) share(chunk policy.Chunk) uint16 {
	return wire.ProducerOf(chunk.Object, n.config.Consumer.Producers, n.config.Consumer.CatalogSeed)
}

func (h *policyHost) holds(router int, chunk policy.Chunk) bool {
	oracle, ok := h.node.driver.(Oracle)
	if !ok || !h.node.choice.Needs.Holders {
		h.fail(errors.New("it asks what other caches hold, which takes Needs.Holders in its definition, and the sim backend"))
	}
	h.checkNode(router, false)
	return oracle.Holds(router, chunk)
}

func (h *policyHost) sendMessage(to int, message []byte) {
	if h.checkNode(to, true); len(message) > policy.MaxMessage {
		h.fail(fmt.Errorf("it sends a message of %d bytes, and the limit is %d; send it in parts", len(message), policy.MaxMessage))
	}
	h.post(messageWeight, wire.Packet{Kind: wire.Message, Payload: string(message), Size: int64(len(message)), Address: h.addressTo(to)})
}

func (h *policyHost) addressTo(node int) wire.Address {
	return wire.Address{Target: int32(node) + 1, Origin: int32(h.node.config.ID) + 1}
}

func (h *policyHost) push(to int, chunk policy.Chunk) bool {
	h.checkNode(to, false)
	p := wire.Packet{Kind: wire.Push, Chunk: chunk, Producer: h.node.share(chunk), Address: h.addressTo(to), Server: int32(h.node.config.ID)}
	switch cs := h.node.forwarder.cs; {
	case p.Outside():
		return false
	case h.inHand != nil && h.inHand.Chunk == chunk:
		p.Size, p.ObjectSize, p.Last, p.Version = h.inHand.Size, h.inHand.ObjectSize, h.inHand.Last, h.inHand.Version
	case cs != nil && cs.holds(chunk, h.node.now):
		cs.describe(cs.Find(chunk), &p)
		p.Flags = wire.Cached
	default:
		return false
	}
	h.post(messageWeight, p)
	return true
}

func (h *policyHost) fetch(chunk policy.Chunk) {
	p := wire.Packet{Kind: wire.Interest, Chunk: chunk, Producer: h.node.share(chunk)}
	switch {
	case !h.node.choice.Needs.Fetch:
		h.fail(errors.New("it fetches a chunk, but its definition does not set Needs.Fetch"))
	case chunk.Index == 0:
		h.fail(errors.New("it fetches a chunk with Index 0; indexes count from 1"))
	case h.node.forwarder.cs != nil && chunk.Object <= wire.MaxObject:
		h.post(fetchWeight, p)
	}
}

// post puts a packet in the outbox, as part of the chain in hand or of a new one.
func (h *policyHost) post(weight int, p wire.Packet) {
	if h.drained {
		return
	}
	if p.Nonce = h.chain; h.chain == 0 {
		h.chainsStarted++
		p.Nonce = uint32(flat.Key{Object: uint64(h.node.config.ID), Index: h.chainsStarted}.Hash()>>32) | 1
	} else {
		if h.weights == nil || len(h.weights) == maxChains {
			h.weights = map[uint32]int{}
		}
		h.weights[h.chain] += weight
	}
	limit := chainLimit
	if network := h.node.fib.network; network != nil {
		limit += chainLimitPerNode * len(network.Nodes)
	}
	if h.weights[h.chain] > limit || len(h.outbox) == maxOutbox {
		h.fail(errors.New("its messages, pushed copies or fetches multiply without end; check that a node does not answer every one with another"))
	}
	if h.node.counting {
		p.Flags |= wire.Counted
	}
	h.outbox = append(h.outbox, p)
}

// act sends what is in the outbox. A packet for this node itself may add more.
func (n *Node) act() {
	h := &n.host
	for i := 0; i < len(h.outbox); i++ {
		h.sending = h.outbox[i]
		p := &h.sending
		if h.chain, n.counting = p.Nonce, p.Flags&wire.Counted != 0; p.Kind == wire.Interest {
			n.forwarder.prefetch(p)
		} else {
			n.route(p)
		}
	}
	h.outbox, h.chain = h.outbox[:0], 0
}

// prefetch sends an Interest of the router's own, unless the router holds its chunk or awaits it.
func (f *forwarder) prefetch(p *wire.Packet) {
	if f.cs.holds(p.Chunk, f.now) || f.liveEntry(pitName(p)) >= 0 {
		return
	}
	if f.nonces == nil {
		f.nonces = f.stream(streamNonces)
	}
	p.Nonce, p.LifetimeMS = f.nonces.Uint32(), uint32(lifetimeFor(f.config.Overdue)/time.Millisecond)
	f.arrivedAs = wire.Address{}
	f.host.seeInterest(policy.NoFace, p)
	f.onMiss(policy.NoFace, p)
}

// steer gives an Interest that has missed the address that the policy wants for it. It takes the
// target off once the Interest has reached it, or cannot reach it.
func (f *forwarder) steer(p *wire.Packet) {
	self := int32(f.config.ID) + 1
	if in := &f.host.interest; f.cs != nil && !p.Outside() {
		if target := int32(in.Target) + 1; target != p.Target && p.Leg < math.MaxUint8 {
			if in.Target != policy.NoNode {
				f.host.checkNode(in.Target, false)
			}
			p.Target, p.Leg = target, p.Leg+1
		}
		if in.Direct && p.Origin == 0 {
			f.host.network()
			p.Origin = self
		}
	}
	if p.Target != 0 && f.fib.toward(p.Target) < 0 {
		p.Target = 0
	}
}

// passOn forwards an Interest whose Data will return directly, and so needs no PIT entry.
func (f *forwarder) passOn(face int, p *wire.Packet) {
	switch next := f.fib.best(face, p); {
	case next == Here:
		f.servePreloaded(face, p)
	case next == NoFace || p.Hops == math.MaxUint16:
		f.count(&f.counters.Unroutable)
	default:
		if f.cs != nil {
			f.host.stamp(p, f.host.interest.Value, &f.host.interest.Tag)
			p.Caches += f.caches
		}
		f.send(int(next), p)
	}
}

// answer sends the Data that this node has made for an Interest: back by its face, or directly to its origin.
func (n *Node) answer(face int, p *wire.Packet, interestHops uint16) {
	if p.Origin == 0 {
		n.send(face, p)
		return
	}
	// The Data takes another path than the Interest, and results give the hops of the Interest.
	p.Kind, p.Target, p.Hops = wire.Direct, p.Origin, interestHops
	n.route(p)
}

// onAddressed takes a Direct, a Push or a Message from a link. The policy may keep one that passes through.
func (n *Node) onAddressed(p *wire.Packet) {
	if p.Kind != wire.Direct {
		n.host.chain = p.Nonce
	}
	if f := &n.forwarder; f.cs != nil && p.Kind != wire.Message && int(p.Target) != n.config.ID+1 {
		f.offerUnsolicited(p)
	}
	n.route(p)
}

// route sends an addressed packet on towards its target, or ends its way here.
func (n *Node) route(p *wire.Packet) {
	switch next, f := n.fib.toward(p.Target), &n.forwarder; {
	case next >= 0:
		n.send(int(next), p)
	case next == NoFace:
	case p.Kind == wire.Direct:
		f.onDirectData(p)
	case p.Kind == wire.Push && f.cs != nil:
		f.offerUnsolicited(p)
	case p.Kind == wire.Message:
		n.host.receive(p)
	}
}

func (h *policyHost) receive(p *wire.Packet) {
	from := int(p.Origin) - 1
	if receiver, ok := h.policy.(policy.MessageReceiver); ok && h.node.fib.network.Caches[from].Policy == h.node.choice.Name {
		h.message = append(h.message[:0], p.Payload...)
		receiver.ReceiveMessage(from, h.message)
	}
}

// onDirectData satisfies the entry that this router made for an Interest with a direct answer.
func (f *forwarder) onDirectData(p *wire.Packet) {
	p.Kind = wire.Data
	if i := f.entryOf(p); i >= 0 {
		p.Hops -= min(p.Hops, f.pit.at(i).hops)
		f.satisfy(i, policy.NoFace, p)
	}
}

func (f *forwarder) offerUnsolicited(p *wire.Packet) {
	data, target, pushed := f.host.seeData(p), int(p.Target)-1, p.Kind == wire.Push
	keep := pushed && target == f.config.ID
	if keeper, ok := f.host.policy.(policy.UnsolicitedKeeper); ok {
		keep = keeper.KeepUnsolicited(data, target, pushed)
	}
	f.afterOffer(keep, data, p)
}

// Drain tells the node that the run's requests are over. Its policy can then send nothing more, so
// that the network falls quiet.
func (n *Node) Drain() { n.host.drained = true }

// Holds reports whether the node's content store has a fresh copy of a chunk.
func (n *Node) Holds(now time.Duration, chunk policy.Chunk) bool {
	return n.forwarder.cs != nil && n.forwarder.cs.holds(chunk, now)
}
