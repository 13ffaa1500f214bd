package node

import (
	"github.com/cachenet/cachenet/node/wire"
)

// fib is the Forwarding Information Base. It finds the longest prefix of a name that has a route. The catalogue has one prefix a
// producer, which decoding has already turned into a number.
type fib struct {
	producers []int32
	servers   []ServerRoute
	prefixes  map[string]int32
}

func (r *fib) set(config *Routes) {
	*r = fib{producers: config.Producers, servers: config.Servers}
	if len(config.Prefixes) > 0 {
		r.prefixes = make(map[string]int32, len(config.Prefixes))
	}
	for _, route := range config.Prefixes {
		r.prefixes[string(route.Name)] = route.Face
	}
}

// nextHop returns where an Interest goes: a face, Here or NoFace.
func (r *fib) nextHop(p *wire.Packet) int32 {
	if p.Outside() {
		face := int32(NoFace)
		for end := range wire.Prefixes(p.Raw.Name) {
			if f, ok := r.prefixes[string(p.Raw.Name[:end])]; ok {
				face = f
			}
		}
		return face
	}
	for _, server := range r.servers {
		if p.Rank != 0 && p.Rank <= server.Ranks {
			return server.Face
		}
	}
	if int(p.Producer) < len(r.producers) {
		return r.producers[p.Producer]
	}
	return NoFace
}

// owns reports whether an Interest has reached its producer.
func (r *fib) owns(p *wire.Packet) bool {
	return !p.Outside() && int(p.Producer) < len(r.producers) && r.producers[p.Producer] == Here
}
