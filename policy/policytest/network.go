package policytest

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/traffic"
)

// Network is a running network. Its methods fail the test when they are misused.
type Network struct {
	t      testing.TB
	config Config
	// members is the producer, and then the routers.
	members  []*member
	now      time.Duration
	underway flat.Queue[delivery]
	arriving delivery
	nonce    uint32
	answers  []Answer
}

// delivery is a packet on its way to a face of a member.
type delivery struct {
	to, face int
	packet   wire.Packet
}

// New starts a network with empty caches, at time 0.
func New(t testing.TB, config Config) *Network {
	t.Helper()
	nodes, err := config.nodes()
	if err != nil {
		t.Fatal(err)
	}
	n, policies := &Network{t: t, config: config}, cmp.Or(config.Policies, policy.Builtin())
	choice, err := policies.Resolve(config.Policy, config.Eviction, config.Params)
	if err != nil {
		t.Fatal(err)
	}
	supply(nodes, choice)
	for _, settings := range nodes {
		m := &member{network: n, settings: settings}
		if m.node, err = node.New(settings, policies, m, nil); err != nil {
			t.Fatal(err)
		}
		n.members = append(n.members, m)
	}
	for _, m := range n.members {
		m.node.EndWarmUp(0)
	}
	n.Wait(0)
	return n
}

// Wait lets time pass, and the policies' timers go off.
func (n *Network) Wait(d time.Duration) {
	if d < 0 || d >= flat.Never/2-n.now {
		n.t.Helper()
		n.t.Fatalf("cannot wait for %v: time runs forwards, and for a century at most", d)
	}
	for end := n.now + d; ; {
		next := slices.MinFunc(n.members, func(a, b *member) int { return cmp.Compare(a.timer, b.timer) })
		if n.now = min(next.timer, end); next.timer > end {
			return
		}
		next.timer = flat.Never
		next.node.Wake(n.now)
		n.deliver()
	}
}

// End ends the run, and tells the policies.
func (n *Network) End() {
	for _, m := range n.members {
		m.node.Abort(n.now)
	}
}

// deliver moves packets until none is under way.
func (n *Network) deliver() {
	for n.underway.Len() > 0 {
		n.arriving = n.underway.Pop()
		if d := &n.arriving; d.to != consumerPeer {
			n.members[d.to].node.Receive(n.now, d.face, &d.packet)
		} else if d.packet.Kind == wire.Data {
			n.answers[d.packet.Token&^wire.UserToken] = Answer{
				ServedBy: n.members[d.packet.Server].settings.Name, Hops: int(d.packet.Hops),
				Aggregated: d.packet.Outcome == wire.Aggregated,
			}
		}
	}
}

func (n *Network) member(name string) *member {
	for _, m := range n.members {
		if m.settings.Name == name {
			return m
		}
	}
	n.t.Helper()
	n.t.Fatalf("the network has no router %q", name)
	return nil
}

// member is a node and its driver.
type member struct {
	network  *Network
	settings *node.Config
	node     *node.Node
	timer    time.Duration
}

func (m *member) Send(face int, _ time.Duration, p *wire.Packet) {
	f := &m.settings.Faces[face]
	m.network.underway.Push(delivery{f.Peer, f.PeerFace, *p})
}

// Holds implements node.Oracle.
func (m *member) Holds(id int, chunk policy.Chunk) bool {
	return m.network.members[id].node.Holds(m.network.now, chunk)
}

func (m *member) SetTimer(at time.Duration)         { m.timer = at }
func (m *member) Clock() time.Duration              { return m.network.now }
func (m *member) NextRequest(*traffic.Request) bool { return false }
