package sim

import (
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/traffic"
)

// station is a node and its node.Driver.
type station struct {
	sim   *simulation
	node  *node.Node
	id    int32
	faces []node.Face
	// timer is the time last asked for. An appointment at any other is stale.
	timer time.Duration
	// loop holds a consumer's requests, if its users each ask again when answered.
	loop *traffic.Stream
}

func (st *station) Send(face int, arrival time.Duration, p *wire.Packet) {
	s, to := st.sim, &st.faces[face]
	i := s.flights.Take()
	f := &s.flights.Items[i]
	f.packet, f.node, f.face = *p, int32(to.Peer), int32(to.PeerFace)
	s.agenda.Add(arrival, i+int32(len(s.stations)))
}

func (st *station) SetTimer(at time.Duration) {
	st.timer = at
	st.sim.agenda.Add(at, st.id)
}

func (st *station) Clock() time.Duration { return st.sim.now }

func (st *station) NextRequest(r *traffic.Request) bool {
	if !st.loop.Next(r) {
		return false
	}
	st.sim.started++
	return true
}
