package node_test

// These tests give the node encoded packets, as applications send them.

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/node/wire"
	"github.com/cachenet/cachenet/policy"
)

// encodedName turns "/a/b" into its components.
func encodedName(uri string) (name []byte) {
	for component := range strings.FieldsFuncSeq(uri, func(r rune) bool { return r == '/' }) {
		name = wire.AppendElement(name, 8, []byte(component))
	}
	return name
}

func prefix(uri string, hops ...node.NextHop) func(*node.Config) {
	return func(c *node.Config) {
		c.Routes.Prefixes = append(c.Routes.Prefixes, node.PrefixRoute{Name: encodedName(uri), NextHops: hops})
	}
}

func strategyFor(uri, strategy string) func(*node.Config) {
	return func(c *node.Config) {
		c.Routes.Strategies = append(c.Routes.Strategies, node.StrategyChoice{Prefix: encodedName(uri), Strategy: strategy})
	}
}

// remote is an application beyond a link, and local one at this node.
func remote(face int32) node.NextHop { return node.NextHop{Face: face, Application: 100 + face} }
func local(face int32) node.NextHop  { return node.NextHop{Face: face, Application: face} }

func (r *rig) decode(encoded []byte) (p wire.Packet) {
	r.t.Helper()
	if _, err := wire.Decode(encoded, &p, new(wire.Raw)); err != nil {
		r.t.Fatal(err)
	}
	p.Flags |= wire.Counted
	return p
}

// ask gives the node an Interest with a new nonce and a lifetime of 4 s.
func (r *rig) ask(face int, uri string, options ...option) {
	r.askName(face, encodedName(uri), options...)
}

func (r *rig) askName(face int, name []byte, options ...option) {
	r.serial++
	p := wire.Packet{Nonce: r.serial, LifetimeMS: 4000}
	for _, set := range options {
		set(&p)
	}
	r.receive(face, r.decode(wire.AppendInterest(nil, name, &p)))
}

// askWithHopLimit gives the node an Interest that has a HopLimit, and no nonce.
func (r *rig) askWithHopLimit(face int, name []byte, limit byte) {
	r.receive(face, r.decode(wire.AppendElement(nil, 5, append(wire.AppendElement(nil, 7, name), 34, 1, limit))))
}

// publish gives the node a Data that is fresh for a second, and returns its bytes.
func (r *rig) publish(face int, uri, content string, options ...option) []byte {
	encoded := wire.AppendData(nil, encodedName(uri), []byte(content), 1000, 0)
	r.receive(face, r.decode(slices.Clone(encoded)), options...)
	return encoded
}

// load brings a Data into the content store.
func (r *rig) load(uri, content string) []byte {
	r.ask(0, uri, flags(wire.MustBeFresh))
	encoded := r.publish(2, uri, content)
	r.log = nil
	return encoded
}

func withDigest(uri string, data []byte) []byte {
	digest := sha256.Sum256(data)
	return wire.AppendElement(encodedName(uri), 1, digest[:])
}

func TestTheLongestPrefixAndItsFirstApplicationGetAnInterest(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2), remote(3)), prefix("/a/b", local(4), local(5)))
	r.ask(0, "/a/x")
	r.ask(0, "/a/b/x")
	r.ask(0, "/ab")
	r.ask(4, "/a/b/y") // An application does not get its own Interest.
	r.expect("0s Interest /a/x to 2", "0s Interest /a/b/x to 4", "0s Nack /ab to 0", "0s Interest /a/b/y to 5")
	r.publish(4, "/a/b/x", "text")
	equal(t, "Data", originOf(r.lastOn[0]), origin{wire.ProducerHit, nodeID, 1, 1, 0})
}

func TestAStrategyChoosesAmongThePathsToOneApplication(t *testing.T) {
	r := newRouter(t, strategyFor("/a", "best-route"), prefix("/a", node.NextHop{Face: 2, Application: 9}, node.NextHop{Face: 3, Application: 9}, remote(1)))
	for i := range time.Duration(3) {
		r.at(i*time.Second).ask(0, "/a")
	}
	r.expect("0s Interest /a to 2", "1s Interest /a to 3", "2s Interest /a to 2")
}

func TestApplicationDataCountsOnlyFromTheFaceThatWasAsked(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2)), noAggregation) // Applications' Interests aggregate all the same.
	r.ask(4, "/a")
	r.ask(5, "/a")
	r.publish(3, "/a", "forged")
	r.expect("0s Interest /a to 2")
	encoded := r.publish(2, "/a", "text", func(p *wire.Packet) { p.Server = 9 })
	equal(t, "server", r.lastOn[4].Server, 9)
	r.ask(0, "/a")
	r.expect("0s Data /a to 4", "0s Data /a to 5", "0s Data /a to 0")
	equal(t, "cached bytes", r.lastOn[0].Raw.Bytes, encoded)
	var held [][]byte
	r.Held(func(_ policy.Chunk, _ int64, name []byte) { held = append(held, name) })
	equal(t, "names held", held, [][]byte{encodedName("/a")})
}

func TestAnApplicationThatWaitsGetsEvenItsOwnData(t *testing.T) {
	r := newRouter(t, prefix("/a", local(4), remote(2)))
	r.ask(0, "/a")
	r.ask(4, "/a")
	r.log = nil
	r.publish(4, "/a", "text")
	r.expect("0s Data /a to 0", "0s Data /a to 4")
}

func TestDataSatisfiesEveryEntryThatItMatches(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2)))
	r.ask(4, "/a", flags(wire.CanBePrefix))
	r.ask(5, "/a")
	r.ask(6, "/a/b")
	r.ask(7, "/a/b", flags(wire.MustBeFresh))
	r.ask(8, "/a/b", flags(wire.CanBePrefix|wire.MustBeFresh))
	r.askName(9, withDigest("/a/b", wire.AppendData(nil, encodedName("/a/b"), []byte("text"), 1000, 0)))
	r.askName(10, withDigest("/a/b", nil))
	r.log = nil
	r.publish(2, "/a/b", "text")
	r.expect("0s Data /a/b to 4", "0s Data /a/b to 6", "0s Data /a/b to 7", "0s Data /a/b to 8", "0s Data /a/b to 9")
	r.expectCounters(node.Counters{Interests: 7, Satisfied: 5, Pending: 2, Churn: node.Churn{Insertions: 1}, Used: 1, Peak: 1})
}

func TestCanBePrefixGetsTheFirstCachedNameInOrder(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2)))
	r.load("/a/v/10", "ten")
	r.at(500*ms).load("/a/v/9", "nine") // A shorter component comes first.
	r.ask(0, "/a", flags(wire.CanBePrefix))
	r.ask(0, "/a/v/10", flags(wire.CanBePrefix))
	r.ask(0, "/a/v")
	r.expect("500ms Data /a/v/9 to 0", "500ms Data /a/v/10 to 0", "500ms Interest /a/v to 2")

	r.at(900*ms).load("/a/u", "evicts /a/v/9")
	r.ask(1, "/a/v", flags(wire.CanBePrefix))
	r.at(time.Second).ask(1, "/a", flags(wire.CanBePrefix|wire.MustBeFresh))
	r.expect("900ms Data /a/v/10 to 1", "1s Data /a/u to 1")
}

func TestTheCacheAnswersByDigest(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2)))
	encoded := r.load("/a", "text")
	r.askName(0, withDigest("/a", encoded))
	r.expect("0s Data /a to 0")
	r.askName(0, withDigest("/a", nil))
	r.expectCounters(node.Counters{Interests: 3, Satisfied: 1, CacheHits: 1, Pending: 1, Churn: node.Churn{Insertions: 1}, Used: 1, Peak: 1})
}

func TestStaleDataIsFetchedAgainAndReplaced(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2)), func(c *node.Config) { c.Cache = node.Cache{Size: 10, InBytes: true} })
	r.load("/a", "one")
	r.at(time.Second-ms).ask(0, "/a", flags(wire.MustBeFresh))
	r.at(time.Second).ask(0, "/a")
	r.ask(0, "/a", flags(wire.MustBeFresh))
	r.expect("999ms Data /a to 0", "1s Data /a to 0", "1s Interest /a to 2")
	for _, next := range []struct {
		content   string
		evictions int64
	}{{"two", 0}, {"three", 1}} {
		encoded := r.load("/a", next.content)
		r.ask(1, "/a", flags(wire.MustBeFresh))
		equal(t, "cached bytes", r.lastOn[1].Raw.Bytes, encoded)
		equal(t, "used and evictions", []int64{r.Counters().Used, r.Counters().Churn.Evictions}, []int64{int64(len(next.content)), next.evictions})
		r.at(r.now + time.Second)
	}
	r.load("/a/big", "larger than the cache")
	equal(t, "used", r.Counters().Used, 5)
}

func TestTheCataloguesDataIsServedAsItCame(t *testing.T) {
	r := newRouter(t)
	asked := r.interest(0, 7)
	encoded := wire.AppendData(nil, wire.AppendName(nil, 0, asked.Chunk), []byte("text"), 0, 1)
	frame := slices.Clone(encoded)
	r.receive(2, r.decode(frame))
	clear(frame)
	r.interest(1, 7)
	equal(t, "cached bytes", r.lastOn[1].Raw.Bytes, encoded)

	// A chunk without bytes takes its slot over, and must not inherit them.
	r.fetch(8)
	r.fetch(9)
	r.interest(1, 9)
	equal(t, "bytes", r.lastOn[1].Raw, nil)
}

func TestLocalhopCrossesOneLink(t *testing.T) {
	r := newRouter(t, prefix("/localhop/far", remote(2)), prefix("/localhop/near", local(4)))
	r.ask(4, "/localhop/far/1")
	r.ask(0, "/localhop/far/2")
	r.ask(0, "/localhop/near")
	r.expect("0s Interest /localhop/far/1 to 2", "0s Nack /localhop/far/2 to 0", "0s Interest /localhop/near to 4")
}

func TestAHopLimitIsCountedDown(t *testing.T) {
	r := newRouter(t, prefix("/far", remote(2)), prefix("/near", local(4)))
	r.askWithHopLimit(0, encodedName("/far/2"), 2)
	if sent := r.lastOn[2]; !bytes.HasSuffix(sent.Raw.Bytes, []byte{34, 1, 1}) || sent.Nonce == 0 {
		t.Errorf("the Interest left as % x with nonce %d, want a HopLimit of 1 and a nonce", sent.Raw.Bytes, sent.Nonce)
	}
	r.askWithHopLimit(0, encodedName("/far/1"), 1)
	r.askWithHopLimit(0, encodedName("/near/1"), 1)
	r.askWithHopLimit(0, encodedName("/near/0"), 0)
	r.route(0)
	r.askWithHopLimit(1, wire.AppendName(nil, 0, policy.Chunk{Object: 7, Index: 1}), 1)
	r.askWithHopLimit(1, wire.AppendName(nil, 0, policy.Chunk{Object: 8, Index: 1}), 2)
	r.expect("0s Interest /far/2 to 2", "0s Nack /far/1 to 0", "0s Interest /near/1 to 4", "0s Nack 7 to 1", "0s Interest 8 to 0")
}

func TestAnApplicationsInterestIsRenewedFromItsOwnBytes(t *testing.T) {
	r := newRouter(t, prefix("/a", remote(2)))
	r.ask(4, "/a", lifetime(time.Second))
	encoded := wire.AppendInterest(nil, encodedName("/a"), &wire.Packet{Nonce: 77, LifetimeMS: 6000})
	frame := slices.Clone(encoded)
	r.at(400*ms).receive(5, r.decode(frame))
	clear(frame)
	r.at(1500*ms).publish(2, "/a", "text")
	r.expect("0s Interest /a to 2", "1s Interest /a to 2", "1.5s Data /a to 5")
	equal(t, "renewed Interest", r.lastOn[2].Raw.Bytes, encoded)
}

func TestAMulticastReachesEveryApplicationAndDoesNotCircle(t *testing.T) {
	r := newRouter(t, noCache, strategyFor("/sync", "multicast"),
		prefix("/sync", local(4), local(5), remote(2), node.NextHop{Face: 2, Application: 9}), prefix("/other", local(5), remote(2)))
	r.ask(4, "/other")
	r.ask(4, "/sync", nonce(77), lifetime(time.Second))
	r.expect("0s Interest /other to 5", "0s Interest /sync to 5", "0s Interest /sync to 2")

	// Its entry has ended, but its nonce is remembered for 6 s.
	r.at(6*time.Second-1).ask(3, "/sync", nonce(77))
	r.expect()
	r.expectCounters(node.Counters{Interests: 2, Expired: 2, Looped: 1})
	r.at(6*time.Second).ask(3, "/sync", nonce(77))
	r.expect("6s Interest /sync to 4", "6s Interest /sync to 5", "6s Interest /sync to 2")

	// While the entry lasts, a copy waits for the Data.
	r.receive(0, r.decode(wire.AppendInterest(nil, encodedName("/sync"), &wire.Packet{Nonce: 77, LifetimeMS: 4000})), flags(wire.Copied))
	r.publish(4, "/sync", "state")
	r.expect("6s Data /sync to 3", "6s Data /sync to 0")
}
