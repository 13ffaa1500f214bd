package traffic

import (
	"math"
	"slices"

	"github.com/cachenet/cachenet/traffic/internal/draw"
)

// pins gives each client of a trace its consumer. The clients are put in a scrambled row, of which
// each consumer takes a stretch by its users, so that even a few clients are shared out fairly.
type pins struct {
	clients, stride, offset uint64
	// ends has, by consumer, where its stretch ends.
	ends []uint64
}

func newPins(seed uint64, clients int, c *crowd) pins {
	if clients == 0 {
		return pins{}
	}
	r := draw.NewRand(seed, forClients, 0)
	p := pins{clients: uint64(clients), offset: uint64(r.Below(int64(clients)))}
	p.stride = uint64(float64(clients)*between(&r, 1-1/math.Phi, 1/math.Phi)) + 1
	for gcd(p.stride, p.clients) != 1 {
		p.stride++
	}
	var end uint64
	for consumer := range len(c.before) - 1 {
		end += uint64(c.part(consumer, int64(clients)))
		p.ends = append(p.ends, end)
	}
	return p
}

func (p *pins) consumer(client uint32) int32 {
	i, _ := slices.BinarySearch(p.ends, (uint64(client)*p.stride+p.offset)%p.clients+1)
	return int32(i)
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
