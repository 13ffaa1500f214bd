package daemon_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/policy"
	"github.com/cachenet/cachenet/report"
)

// reaches has a consumer fetch a name, which no cache may hold, from a producer.
func (a *app) reaches(producer *app, uri string) {
	a.Helper()
	a.exchange(producer, interest(name(uri), mustBeFresh, nonce(1), aMinute), data(name(uri), "", uri))
}

func TestRegistration(t *testing.T) {
	l := up(t, triangle+patient)
	producer := l.connect("a")
	const face, origin, cost, flags = "69020105", "6f0100", "6a0100", "6c0101"
	response := func(parameters ...string) string {
		return string(unhex(tlv(101, "6601c8", tlv(103, text("OK")), tlv(104, parameters...))))
	}
	producer.expect(data(producer.command("rib/register", name("/p")), "", response(name("/p"), face, origin, cost, flags)))
	consumer := l.connect("consumer-c")
	consumer.reaches(producer, "/p/1")
	producer.expectNoRoute("/p/own")
	producer.expect(data(producer.command("rib/unregister", name("/p")), "", response(name("/p"), face, origin)))
	consumer.expectNoRoute("/p/2")

	producer.status(403, "rib/register", name("/cachenet/0"))
	producer.status(403, "rib/register", name("/localhost/mine"))
	producer.status(410, "rib/register", name("/p"), "690107")
	producer.status(400, "rib/register", cost)
	consumer.expectNoRoute("/p/3")

	producer.status(200, "rib/register", name(""))
	consumer.expectNoRoute("/localhost/x")
	consumer.reaches(producer, "/anything")
	producer.conn.Close()
	l.producer("b", "/brief", tlv(109, "32"))
	l.await("the routes going", func() bool { return len(l.info().Prefixes) == 0 })
	consumer.expectNoRoute("/brief/1")
}

func TestLongestThenCheapestReachablePrefixWins(t *testing.T) {
	l := up(t, triangle+patient)
	dear, cheap, long := l.producer("b", "/p", "6a0109"), l.producer("producer-a", "/p", "6a0101"), l.producer("a", "/p/long", "6a0120")
	consumer := l.connect("c")
	consumer.reaches(cheap, "/p/1")
	consumer.reaches(long, "/p/long/1")
	l.link("a", "b", lab.LinkChange{State: "down"})
	consumer.reaches(cheap, "/p/2")
	l.link("a", "c", lab.LinkChange{State: "down"})
	consumer.reaches(dear, "/p/3")
	consumer.reaches(dear, "/p/long/2")
}

func TestAnAskerIsPassedOverAndParentsAreInherited(t *testing.T) {
	l := up(t, line+patient)
	older, newer := l.producer("a", "/p/x"), l.producer("c", "/p/x")
	older.reaches(newer, "/p/x/1")
	newer.reaches(older, "/p/x/2")
	newer.status(200, "rib/unregister", name("/p/x"))

	const noFlags, capture = "6c0100", "6c0102"
	root, parent := l.producer("c", ""), l.producer("b", "/p")
	older.reaches(parent, "/p/x/3")
	parent.status(200, "rib/register", name("/p"), noFlags)
	older.reaches(root, "/p/x/4")
	parent.status(200, "rib/register", name("/p"), capture)
	older.expectNoRoute("/p/x/5")
}

// These are the exchanges of State Vector Sync: every peer registers the group's prefix, and sends
// its state in the parameters of an Interest that nobody answers.
func TestMulticastGivesEverySyncPeerOneCopy(t *testing.T) {
	l := up(t, triangle+patient)
	manager := l.connect("producer-a")
	manager.status(404, "strategy-choice/set", name("/svs"), strategy("flood"))
	manager.status(409, "strategy-choice/set", name("/svs"), strategy("asf", "360105", tlv(8, text("max-timeouts~5"))))
	manager.status(403, "strategy-choice/set", name("/cachenet"), strategy("multicast"))
	manager.status(400, "strategy-choice/set", name("/svs"))
	chosen := name("/svs") + strategy("multicast", "360105")
	manager.expect(data(manager.command("strategy-choice/set", chosen), "", string(unhex(tlv(101, "6601c8", tlv(103, text("OK")), tlv(104, chosen))))))
	manager.conn.Close()
	l.ask(lab.Request{Op: lab.OpPolicy, Policy: "lce"}) // The choice outlasts its application, and a restart.

	peers := []*app{l.producer("a", "/svs"), l.producer("b", "/svs"), l.producer("consumer-c", "/svs"), l.producer("a", "/svs")}
	sent := 0
	publish := func(from *app, to ...*app) {
		t.Helper()
		sent++
		state := tlv(36, text(fmt.Sprint("state ", sent)))
		const halfASecond = "0c0201f4"
		update := interest(name("/svs", "360103", tlv(2, digest(state))), nonce(sent), halfASecond, state)
		from.send(update)
		for _, peer := range to {
			if peer != from {
				peer.expect(update)
			}
		}
	}
	for range 2 { // A second copy, even one sent as the first expires, would come in place of the next update.
		for _, from := range peers {
			publish(from, peers...)
		}
		l.await("the Interests expiring", func() bool {
			return !slices.ContainsFunc(l.stats().Nodes, func(n report.Node) bool { return n.Pending > 0 })
		})
	}
	l.link("a", "b", lab.LinkChange{State: "down"})
	publish(peers[0], peers...)
	peers[0].status(200, "strategy-choice/unset", name("/svs"))
	publish(peers[1], peers[0])
	peers[2].expectNoRoute("/nothing/else/came")
}

func TestLinksAndPrefixesSurviveRestarts(t *testing.T) {
	l := up(t, triangle+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	l.get("1", "producer-a", 4)
	l.link("b", "a", lab.LinkChange{State: "down"})
	l.link("a", "b", lab.LinkChange{Loss: "5%"})
	for i, restart := range []lab.Request{{Op: lab.OpPolicy, Policy: "lcd"}, {Op: lab.OpPolicy, Policy: "none"}, {Op: lab.OpStart, Wait: true}} {
		l.ask(restart)
		l.get("1", "producer-a", 3)
		consumer.reaches(producer, fmt.Sprint("/p/", i))
		if got, want := l.info().Links[0], (lab.Link{A: "a", B: "b", DelayMS: 1, Loss: 0.05}); got != want {
			t.Errorf("after %s the link is %+v, want %+v", restart.Op, got, want)
		}
	}
	if s := l.stats(); s.Workload.State != lab.Finished || s.Summary.ProducerHits+s.Summary.Aggregated != 50 || s.Links[0].Interests != 0 {
		t.Errorf("the workload is %+v with %+v, and the cut link carried %+v", s.Workload, s.Summary, s.Links[0])
	}
}

func TestEventsKeepLiveChangesAndEndWithARestart(t *testing.T) {
	l := up(t, triangle+`
workload: {rate: 0.001, arrivals: constant, requests: 100, timeout: 30s}
events: [{at: 10ms, link: [a, b], state: down}, {at: 10ms, router: c, state: restart}]`)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	l.link("a", "b", lab.LinkChange{Rate: "1Gbps"})
	l.ask(lab.Request{Op: lab.OpStart})
	l.await("the event", func() bool { return !l.info().Links[0].Up })
	l.get("9999", "producer-a", 3)
	consumer.reaches(producer, "/p/1")
	if rate := l.info().Links[0].RateBPS; rate != 1e9 {
		t.Errorf("the event left a rate of %g", rate)
	}
	l.ask(lab.Request{Op: lab.OpPolicy, Policy: "lce"})
	l.get("9999", "producer-a", 4)
}

// Each policy meets content with no size, rank or share, and must carry it.
func TestEveryPolicyTakesOutsideContent(t *testing.T) {
	l := up(t, triangle+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("consumer-c")
	for _, definition := range policy.Builtin().Policies() {
		if definition.Name == "cdn" || definition.Name == "nrr" { // cdn has servers in place of caches, and a lab refuses nrr.
			continue
		}
		l.ask(lab.Request{Op: lab.OpPolicy, Policy: definition.Name})
		for _, segment := range []string{"00", "01", "00", "fffffffe", "ffffffffffffffff"} {
			chunk := name("/p/x", tlv(50, segment))
			consumer.exchange(producer, interest(chunk, mustBeFresh, nonce(1), aMinute), data(chunk, tlv(26, tlv(50, "01")), segment))
		}
		held := len(l.held("a")) + len(l.held("b")) + len(l.held("c"))
		if want, certain := map[string]int{"none": 0, "lce": 12, "abc": 12, "lcd": 4, "edge": 4}[definition.Name]; certain && held != want {
			t.Errorf("under %s the caches hold %d chunks, want %d", definition.Name, held, want)
		}
	}
}
