package policy

import (
	"errors"
	"math"

	"github.com/cachenet/cachenet/topo"
)

// The parts of a cache under hash routing.
const (
	hashedPart = iota
	localPart
)

// hashRouting gives each object one owner among the caches, and sends its Interests there (Saino,
// Psaras and Pavlou, 2013). The consumer's router chooses the owner, and how the Data returns.
type hashRouting struct {
	Base
	node              *Node
	back              string
	maxStretch, local float64
	onPath, byDomain  bool
	// owners lists the caches that run this policy, by domain. Without byDomain all are in domain 0.
	owners map[int][]int
	// nextDomain holds, for a producer's domain, each other domain's next step towards it.
	nextDomain map[int]map[int]int
}

func hashDefinition() Definition {
	preset := func(name string, values ...string) Preset {
		p := Preset{Name: name, Values: map[string]string{}}
		for i := 0; i < len(values); i += 2 {
			p.Values[values[i]] = values[i+1]
		}
		return p
	}
	return Definition{
		Name:    "hash",
		Summary: "hash routing: each object has one owner among the caches, and its Interests go there first",
		Presets: []Preset{
			preset("HR_SYMM"), preset("HR_ASYMM", "return", "asymmetric"), preset("HR_MULTICAST", "return", "multicast"),
			preset("HR_HYBRID_AM", "return", "hybrid-am"), preset("HR_HYBRID_SM", "return", "hybrid-sm"),
			preset("HR_EDGE_CACHE", "local", "25%"), preset("HR_ON_PATH", "local", "25%", "local_at", "path"), preset("HR_CLUSTER", "by", "domain"),
		},
		Params: []Param{
			Option("return", "symmetric", []string{"symmetric", "asymmetric", "multicast", "hybrid-am", "hybrid-sm"}, "how the Data returns after a miss"),
			Number("max_stretch", 0.2, 0, 1, "for hybrid-am, the longest way for a copy, as a share of the network's diameter"),
			Number("local", 0, 0, 1, "the share of each cache that keeps objects that it does not own"),
			Option("local_at", "edge", []string{"edge", "path"}, "who uses its local part: the consumer's router, or every router on the way"),
			Option("by", "network", []string{"network", "domain"}, "whether an object has one owner in all, or one in each domain"),
		},
		Check: func(v Values) error {
			if v.Option("by") == "domain" && v.Option("return") != "symmetric" {
				return errors.New("with by: domain the Data returns through every owner; remove return, or by")
			}
			return nil
		},
		Needs: func(v Values) Needs { return Needs{Network: true, Domains: v.Option("by") == "domain"} },
		New:   newHashRouting,
	}
}

func newHashRouting(n *Node, v Values) Policy {
	h := &hashRouting{
		node: n, back: v.Option("return"), maxStretch: v.Number("max_stretch"), local: v.Number("local"),
		onPath: v.Option("local_at") == "path", byDomain: v.Option("by") == "domain",
		owners: map[int][]int{}, nextDomain: map[int]map[int]int{},
	}
	caches := n.Network().Caches
	for id, c := range caches {
		if c.Capacity > 0 && c.Policy == caches[n.ID].Policy {
			h.owners[h.domainOf(id)] = append(h.owners[h.domainOf(id)], id)
		}
	}
	return h
}

func (h *hashRouting) CacheParts() []int64 {
	capacity := h.node.Cache.Capacity()
	local := int64(math.Round(h.local * float64(capacity)))
	return []int64{hashedPart: capacity - local, localPart: local}
}

func (h *hashRouting) domainOf(node int) int {
	if h.byDomain {
		return h.node.Network().Nodes[node].Domain
	}
	return 0
}

// owner returns an object's owner in a domain, or NoNode if the domain has no cache.
func (h *hashRouting) owner(object uint64, domain int) int {
	owners := h.owners[domain]
	if len(owners) == 0 {
		return NoNode
	}
	x := object + h.node.Seed*0x9e3779b97f4a7c15 + uint64(domain)<<48
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return owners[(x^x>>31)%uint64(len(owners))]
}

func (h *hashRouting) owns(chunk Chunk) bool {
	return h.owner(chunk.Object, h.domainOf(h.node.ID)) == h.node.ID
}

func (h *hashRouting) usesLocalPart(atEdge bool) bool { return h.local > 0 && (atEdge || h.onPath) }

func (h *hashRouting) Arrive(in *Interest) bool {
	self, producer := h.node.ID, h.node.Producer(in.Chunk)
	if producer == NoNode { // An application's Interest cannot be redirected.
		return true
	}
	if in.FromConsumer {
		if in.Target = h.owner(in.Chunk.Object, h.domainOf(self)); in.Target == NoNode {
			in.Target = h.ownerAfter(h.domainOf(self), in.Chunk, producer)
		} else if h.back != "symmetric" {
			in.Direct = h.returnsDirectly(in.Target, producer)
		}
	}
	if in.Target != self {
		return h.usesLocalPart(in.FromConsumer) && !h.owns(in.Chunk)
	}
	if next := h.ownerAfter(h.domainOf(self), in.Chunk, producer); next != NoNode {
		in.Target = next
	}
	return true
}

// ownerAfter returns a chunk's owner in the next domain on the way to its producer, or NoNode.
func (h *hashRouting) ownerAfter(domain int, chunk Chunk, producer int) int {
	if !h.byDomain {
		return NoNode
	}
	steps := h.stepsToward(h.domainOf(producer))
	for next, ok := steps[domain]; ok; next, ok = steps[next] {
		if owner := h.owner(chunk.Object, next); owner != NoNode {
			return owner
		}
	}
	return NoNode
}

// stepsToward gives each domain the next one on its path of fewest domains to the last.
func (h *hashRouting) stepsToward(last int) map[int]int {
	if h.nextDomain[last] == nil {
		steps := map[int]int{}
		for queue := []int{last}; len(queue) > 0; queue = queue[1:] {
			for _, l := range h.node.Network().Links {
				for _, ends := range [][2]int{{l.A, l.B}, {l.B, l.A}} {
					from, to := h.domainOf(ends[0]), h.domainOf(ends[1])
					if _, reached := steps[from]; to == queue[0] && from != last && !reached {
						steps[from], queue = to, append(queue, from)
					}
				}
			}
		}
		h.nextDomain[last] = steps
	}
	return h.nextDomain[last]
}

// returnsDirectly says whether the Data of a miss at an owner should come straight back to this router.
func (h *hashRouting) returnsDirectly(owner, producer int) bool {
	network, self, fork := h.node.Network(), h.node.ID, producer
	for {
		next := network.Route(fork, self).Next
		if next == NoNode || next != network.Route(fork, owner).Next {
			break
		}
		fork = next
	}
	if fork == owner || network.Nodes[fork].Role != topo.Router {
		return false // The owner is on the direct route, or something is cut off.
	}
	return h.back != "hybrid-sm" || network.Route(owner, self).Hops > network.Route(fork, self).Hops
}

// copyAtFork sends the owner a copy of a producer's Data that is on its direct way to a router. The fork
// is the first router whose routes to the two part. The Data's value then says that the fork is past.
func (h *hashRouting) copyAtFork(data *Data, to int) {
	network, self, owner := h.node.Network(), h.node.ID, h.owner(data.Chunk.Object, 0)
	if data.FromCache || data.Value != 0 || owner == NoNode || network.Route(self, to).Next == network.Route(self, owner).Next {
		return
	}
	data.Value = 1
	tooFar := h.back == "hybrid-am" && float64(network.Route(self, owner).Hops) >= h.maxStretch*float64(network.Diameter())
	if owner != self && h.back != "asymmetric" && !tooFar {
		h.node.Push(owner, data.Chunk)
	}
}

// Join notes that a consumer of this router waits for a chunk that was only passing through.
func (h *hashRouting) Join(first, in *Interest) {
	if in.FromConsumer {
		first.Note = 1
	}
}

func (h *hashRouting) Keep(in *Interest, data *Data) bool {
	if in.Direct {
		h.copyAtFork(data, h.node.ID)
	}
	return h.choosePart(data, in.FromConsumer || in.Note == 1)
}

func (h *hashRouting) KeepUnsolicited(data *Data, target int, pushed bool) bool {
	if pushed {
		return target == h.node.ID
	}
	h.copyAtFork(data, target)
	return h.choosePart(data, false)
}

// choosePart says which part of the cache keeps a Data, and whether any does.
func (h *hashRouting) choosePart(data *Data, atEdge bool) bool {
	if h.owns(data.Chunk) {
		return true
	}
	data.Part = localPart
	return h.usesLocalPart(atEdge)
}
