package daemon

// This file answers NFD's status datasets, each for the node that the application is attached to.

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/version"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/topo"
)

// Types of NFD's datasets. Each dataset numbers its own from 128, so some numbers recur.
const (
	typeEntry = 128 // a face, a route entry, a strategy choice, or the content store

	typeNfdVersion, typeStartTime, typeCurrentTime      = 128, 129, 130
	typeNameTreeEntries, typeFibEntries, typePitEntries = 131, 132, 133
	typeMeasurements, typeCsEntries                     = 134, 135
	typeSatisfied, typeUnsatisfied                      = 153, 154

	typeInInterests, typeInData, typeInNacks, typeInBytes     = 144, 145, 151, 148
	typeOutInterests, typeOutData, typeOutNacks, typeOutBytes = 146, 147, 152, 149

	typeURI, typeLocalURI, typeURIScheme     = 114, 129, 131
	typeScope, typePersistency, typeLinkType = 132, 133, 134
	typeFaceFilter                           = 150
	typeNextHop                              = 129
	typeHits, typeMisses, typeCapacity       = 129, 130, 131
	typeChannel                              = 130
)

// admitAndServe is the flags of a content store that is in use.
const admitAndServe = 3

// The origins of the routes that the lab works out: to its producers, and to applications elsewhere.
const originStatic, originNLSR = 255, 128

const (
	// localFreshnessMS is the FreshnessPeriod of the Data that the relay makes.
	localFreshnessMS = 1000
	// segmentSize is the most content in one Data of a dataset.
	segmentSize = 4400
	// maxSnapshots is how many datasets an application can be in the middle of fetching.
	maxSnapshots = 16
)

// datasets holds what encodes each dataset. It is called with the daemon's lock held.
var datasets = map[string]func(*nodeStatus) tlv{
	"status/general":       (*nodeStatus).general,
	"faces/list":           (*nodeStatus).faceList,
	"faces/query":          (*nodeStatus).faceList,
	"faces/channels":       (*nodeStatus).channels,
	"fib/list":             (*nodeStatus).fibList,
	"rib/list":             (*nodeStatus).ribList,
	"strategy-choice/list": (*nodeStatus).strategyList,
	"cs/info":              (*nodeStatus).csInfo,
}

// snapshot is one version of a dataset. Its name ends in that version.
type snapshot struct{ name, content []byte }

// segment returns the Data of a segment, or nil if there is no such segment.
func (s *snapshot) segment(n uint64) []byte {
	count := max(1, (len(s.content)+segmentSize-1)/segmentSize)
	if n >= uint64(count) {
		return nil
	}
	rest := s.content[n*segmentSize:]
	return wire.AppendData(nil, wire.AppendNumber(slices.Clone(s.name), typeSegment, n), rest[:min(len(rest), segmentSize)], localFreshnessMS, uint32(count))
}

// dataset returns the Data for an Interest for a dataset, or nil. rest is the name after the topic.
// An Interest for the dataset's prefix takes a new snapshot, and gets its first segment.
func (a *application) dataset(topic string, p *wire.Packet, rest []byte) []byte {
	if name, segment, ok := cutSegment(p.Raw.Name); ok {
		if i := slices.IndexFunc(a.snapshots, func(s snapshot) bool { return bytes.Equal(s.name, name) }); i >= 0 {
			return a.snapshots[i].segment(segment)
		}
		return nil
	}
	var filter []byte
	if topic == "faces/query" {
		var typ uint64
		_, filter, rest = wire.Element(rest)
		if typ, filter, _ = wire.Element(filter); typ != typeFaceFilter || len(filter) > maxPrefix {
			return nil
		}
	}
	encode := datasets[topic]
	if encode == nil || len(rest) > 0 || p.Flags&wire.CanBePrefix == 0 {
		return nil
	}
	content, err := a.lab.encodeStatus(a.face.Node, filter, encode)
	if err != nil {
		return nil
	}
	a.version = max(a.version+1, uint64(time.Now().UnixMilli()))
	s := snapshot{wire.AppendNumber(slices.Clone(p.Raw.Name), typeVersion, a.version), content}
	a.snapshots = append(a.snapshots[max(0, len(a.snapshots)+1-maxSnapshots):], s)
	return s.segment(0)
}

// nodeStatus is what the datasets are made from.
type nodeStatus struct {
	*daemon
	id       int
	counters *node.Counters
	cached   int64
	faces    []faceStatus
	// total also covers the faces that have closed.
	total faceTraffic
	// filter holds the fields of a FaceQueryFilter.
	filter []byte
}

type faceStatus struct {
	faceTraffic
	id            int
	uri, localURI string
	local         bool
}

func (d *daemon) encodeStatus(id int, filter []byte, encode func(*nodeStatus) tlv) ([]byte, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	counted, err := d.network.Counts(d.life, d.run, d.configs)
	if err != nil {
		return nil, err
	}
	s := &nodeStatus{daemon: d, id: id, counters: counted.Counts[id].Counters, filter: filter}
	if s.cached = s.counters.Used; d.configs[id].Cache.InBytes {
		held, err := d.network.Held(d.life, id)
		if s.cached = int64(len(held)); err != nil {
			return nil, err
		}
	}
	carried := func(c *node.FaceCounters) packets { return packets{c.Interests, c.Data, c.Nacks, c.Bytes} }
	for i, face := range d.configs[id].Faces {
		s.faces = append(s.faces, faceStatus{
			faceTraffic: faceTraffic{carried(&counted.Counts[face.Peer].Faces[face.PeerFace]), carried(&s.counters.Faces[i])},
			id:          firstFaceID + i, uri: "node://" + url.PathEscape(d.graph.Nodes[face.Peer].Name), localURI: fmt.Sprint("dev://f", i),
		})
	}
	open, closed := d.relay.facesAt(id)
	for _, face := range open {
		s.faces = append(s.faces, faceStatus{face.faceTraffic, face.ID, fmt.Sprint("fd://", face.ID), s.socketURI(), true})
	}
	s.total = closed
	for _, face := range s.faces {
		s.total.add(face.faceTraffic)
	}
	return encode(s), nil
}

func (s *nodeStatus) socketURI() string {
	return "unix://" + s.Folder.Socket(s.id, s.graph.Nodes[s.id].Name)
}

func (s *nodeStatus) general() tlv {
	c := s.counters
	b := tlv{}.text(typeNfdVersion, "cachenet "+version.String()).count(typeStartTime, s.restarted.UnixMilli()).count(typeCurrentTime, time.Now().UnixMilli()).
		count(typeNameTreeEntries, 0).count(typeFibEntries, int64(len(s.fib()))).count(typePitEntries, c.Pending).count(typeMeasurements, 0).count(typeCsEntries, s.cached)
	return s.total.append(b).count(typeSatisfied, c.Satisfied+c.CacheHits).count(typeUnsatisfied, c.Expired+c.Unroutable)
}

func (t *faceTraffic) append(b tlv) tlv {
	return b.count(typeInInterests, t.in.interests).count(typeInData, t.in.data).count(typeInNacks, t.in.nacks).
		count(typeOutInterests, t.out.interests).count(typeOutData, t.out.data).count(typeOutNacks, t.out.nacks)
}

func (s *nodeStatus) faceList() (list tlv) {
	const nonLocal, local, onDemand, permanent, pointToPoint = 0, 1, 1, 2, 0
	for _, face := range s.faces {
		scope, persistency := uint64(nonLocal), uint64(permanent)
		if face.local {
			scope, persistency = local, onDemand
		}
		b := tlv{}.count(typeFaceID, int64(face.id)).text(typeURI, face.uri).text(typeLocalURI, face.localURI).
			number(typeScope, scope).number(typePersistency, persistency).number(typeLinkType, pointToPoint)
		if face.matches(b, s.filter) {
			list = list.element(typeEntry, face.append(b).count(typeInBytes, face.in.bytes).count(typeOutBytes, face.out.bytes).number(typeFlags, 0))
		}
	}
	return list
}

// matches reports whether a face, which has the encoded fields, meets every field of a filter.
func (f *faceStatus) matches(fields, filter []byte) bool {
	for len(filter) > 0 {
		typ, want, rest := wire.Element(filter)
		scheme := string(want) + "://"
		found := typ == typeURIScheme && (strings.HasPrefix(f.uri, scheme) || strings.HasPrefix(f.localURI, scheme))
		for others := fields; len(others) > 0 && !found; {
			has, value, next := wire.Element(others)
			// A number may come in more bytes than it needs.
			found, others = has == typ && bytes.Equal(bytes.TrimLeft(value, "\x00"), bytes.TrimLeft(want, "\x00")), next
		}
		if filter = rest; !found {
			return false
		}
	}
	return true
}

func (s *nodeStatus) channels() tlv {
	return tlv{}.element(typeChannel, tlv{}.text(typeLocalURI, s.socketURI()))
}

func (s *nodeStatus) csInfo() tlv {
	config := &s.configs[s.id]
	capacity, flags := config.Cache.Size, uint64(0)
	if config.Cache.InBytes {
		capacity /= max(config.ChunkSize, 1)
	}
	if config.Cache.Size > 0 {
		flags = admitAndServe
	}
	return tlv{}.element(typeEntry, tlv{}.count(typeCapacity, capacity).number(typeFlags, flags).count(typeCsEntries, s.cached).
		count(typeHits, s.counters.CacheHits).count(typeMisses, s.counters.Interests-s.counters.CacheHits))
}

func (s *nodeStatus) strategyList() (list tlv) {
	catalogue := node.StrategyChoice{Prefix: []byte(wire.CataloguePrefix), Strategy: s.run.Forwarding}
	for _, choice := range append(s.strategyChoices(), catalogue) {
		list = list.element(typeEntry, strategyFields(choice.Prefix, tlv(strategyPrefix).text(typeGeneric, choice.Strategy)))
	}
	return list
}

// fib returns the node's FIB entries, with each face once. The catalogue's come first.
func (s *nodeStatus) fib() []node.PrefixRoute {
	routes := s.allRoutes()[s.id]
	entries := append(s.catalogueRoutes(&routes), routes.Prefixes...)
	for i := range entries {
		seen := map[int32]bool{}
		entries[i].NextHops = slices.DeleteFunc(entries[i].NextHops, func(hop node.NextHop) bool {
			defer func() { seen[hop.Face] = true }()
			return seen[hop.Face]
		})
	}
	return entries
}

// catalogueRoutes returns the node's next hops for each /cachenet/PRODUCER that it forwards.
func (s *nodeStatus) catalogueRoutes(routes *node.Routes) (entries []node.PrefixRoute) {
	var shortest []node.NextHop // to each producer
	for id, n := range s.graph.Nodes {
		if n.Role == topo.Producer {
			shortest = append(shortest, node.NextHop{Cost: math.Inf(1)})
			if hops := s.wiring.NextHops(id)[s.id]; len(hops) > 0 {
				shortest[len(shortest)-1] = hops[0]
			}
		}
	}
	if len(routes.Producers) < len(shortest) { // Every producer serves every object.
		shortest[0] = slices.MinFunc(shortest, func(a, b node.NextHop) int { return cmp.Compare(a.Cost, b.Cost) })
	}
	for i, face := range routes.Producers {
		if face < 0 || math.IsInf(shortest[i].Cost, 1) {
			continue
		}
		hops := []node.NextHop{{Face: face, Cost: shortest[i].Cost}}
		if routes.Ranked != nil {
			hops = slices.Clone(routes.Ranked[i])
		}
		entries = append(entries, node.PrefixRoute{Name: tlv(wire.CataloguePrefix).text(typeGeneric, fmt.Sprint(i)), NextHops: hops})
	}
	return entries
}

// hopFields encodes a next hop's FaceId. A link's is offset, and an application's is its own.
func (s *nodeStatus) hopFields(hop node.NextHop) tlv {
	if int(hop.Face) < len(s.configs[s.id].Faces) {
		hop.Face += firstFaceID
	}
	return tlv{}.count(typeFaceID, int64(hop.Face))
}

func wholeCost(hop node.NextHop) uint64 { return uint64(math.Round(min(hop.Cost, 1<<62))) }

func (s *nodeStatus) fibList() (list tlv) {
	for _, entry := range s.fib() {
		b := tlv{}.element(typeName, entry.Name)
		for _, hop := range entry.NextHops {
			b = b.element(typeNextHop, s.hopFields(hop).number(typeCost, wholeCost(hop)))
		}
		list = list.element(typeEntry, b)
	}
	return list
}

// ribList gives the routes that were registered at this node as they were registered, and the
// others as a routing protocol would have added them. It leaves out those that a prefix inherits.
func (s *nodeStatus) ribList() (list tlv) {
	for _, entry := range s.fib() {
		var b tlv
		for _, hop := range entry.NextHops {
			computed := func(origin uint64) tlv {
				return s.hopFields(hop).number(typeOrigin, origin).number(typeCost, wholeCost(hop)).number(typeFlags, childInherit)
			}
			if hop.Application <= 0 {
				b = b.element(typeNextHop, computed(originStatic))
			}
			for _, r := range s.routes {
				if r.face.ID != int(hop.Application) || !bytes.Equal(r.Prefix, entry.Name) {
					continue
				}
				if r.face.Node != s.id {
					b = b.element(typeNextHop, computed(originNLSR))
					break
				}
				fields := s.hopFields(hop).number(typeOrigin, r.Origin).number(typeCost, r.Cost).number(typeFlags, r.Flags)
				if r.expiry != nil {
					fields = fields.count(typeExpiration, max(0, time.Until(r.expires).Milliseconds()))
				}
				b = b.element(typeNextHop, fields)
			}
		}
		list = list.element(typeEntry, append(tlv{}.element(typeName, entry.Name), b...))
	}
	return list
}
