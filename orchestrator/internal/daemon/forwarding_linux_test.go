package daemon_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/lab"
)

func TestInterestAndDataCrossUnchangedAndAreCached(t *testing.T) {
	l := up(t, triangle+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	const asked = "0517070b08017008036f626a3201010a04010203040c020fa0"
	if built := interest(name("/p/obj/seg=1"), nonce(0x01020304), "0c020fa0"); built != asked {
		t.Fatalf("the tests' own encoding is %s", built)
	}
	answer := data(name("/p/obj/seg=1"), "", strings.Repeat("x", 8700))
	consumer.exchange(producer, asked, answer)
	if got, want := l.held("b"), []lab.Held{{Name: "/p/obj/seg=1", Chunk: 2, Bytes: 8700}}; !slices.Equal(got, want) {
		t.Errorf("b holds %v, want %v", got, want)
	}
	consumer.send(asked)
	consumer.expect(answer)
	l.get("/p/obj/seg=1", "c", 1)
	if got, want := l.stats().Applications, (lab.Applications{Connected: 2, Interests: 3, CacheHits: 2, ProducerHits: 1}); got != want {
		t.Errorf("it counted %+v, want %+v", got, want)
	}
}

func TestPrefixesDigestsAndFreshness(t *testing.T) {
	l := up(t, triangle+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("consumer-c")
	cached := func(asked, want string) {
		t.Helper()
		consumer.send(asked)
		consumer.expect(want)
	}
	lasting := data(name("/p/a/1"), tlv(25, "0036ee80"), "an hour")
	consumer.exchange(producer, interest(name("/p/a"), canBePrefix, mustBeFresh, nonce(1), aMinute), lasting)
	cached(interest(name("/p/a"), canBePrefix, mustBeFresh, nonce(2), aMinute), lasting)
	cached(interest(name("/p/a/1", tlv(1, digest(lasting))), nonce(3), aMinute), lasting)

	// Without CanBePrefix, neither the cached Data nor a longer one from the producer will do.
	exact, answer := interest(name("/p/a"), nonce(4), aMinute), data(name("/p/a"), "", "exact")
	consumer.send(exact)
	producer.expect(exact)
	producer.send(lasting, answer)
	consumer.expect(answer)

	other := data(name("/p/a/1"), "", "another digest")
	consumer.exchange(producer, interest(name("/p/a/1", tlv(1, digest(other))), nonce(5), aMinute), other)

	brief, renewed := data(name("/p/b"), tlv(25, "14"), "20 ms"), data(name("/p/b"), "", "never fresh")
	consumer.exchange(producer, interest(name("/p/b"), nonce(6), aMinute), brief)
	time.Sleep(50 * time.Millisecond)
	cached(interest(name("/p/b"), nonce(7), aMinute), brief)
	consumer.exchange(producer, interest(name("/p/b"), mustBeFresh, nonce(8), aMinute), renewed)
	consumer.exchange(producer, interest(name("/p/b"), mustBeFresh, nonce(9), aMinute), renewed)
	cached(interest(name("/p/b"), nonce(10), aMinute), renewed)
}

func TestHopLimit(t *testing.T) {
	l := up(t, triangle+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	limited := func(limit string) string { return interest(name("/p/x"), nonce(1), aMinute, tlv(34, limit)) }
	consumer.send(limited("00"), limited("02"))
	consumer.expect(nack(noRoute, limited("00")))
	consumer.send(limited("03"))
	producer.expect(limited("00"))
	if got := l.stats().Nodes[0]; got.Name != "a" || got.Interests != 1 {
		t.Errorf("%d Interests reached %s, want 1 at a", got.Interests, got.Name)
	}
}

func TestPITTokensAndNacks(t *testing.T) {
	l := up(t, triangle+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("consumer-c")
	for _, token := range []string{"07", "ffffffffffffffff", strings.Repeat("ab", 32)} {
		asked, answer := interest(name("/p/"+token), nonce(1), aMinute), data(name("/p/"+token), "", "")
		consumer.send(withToken(token, asked))
		producer.expect(asked)
		producer.send(answer)
		consumer.expect(withToken(token, answer))

		lost := interest(name("/nowhere"), nonce(2), aMinute)
		consumer.send(withToken(token, lost))
		consumer.expect(tlv(100, tlv(98, token), tlv(800, tlv(801, noRoute)), tlv(80, lost)))

		// A node's own consumer must not take this for the answer to one of its Interests.
		consumer.send(withToken(token, interest(name("/cachenet/0/1/seg=0"), nonce(3), aMinute)))
		if got := consumer.read(); !strings.HasPrefix(got[8:], tlv(98, token)+"50fd") || !strings.Contains(got, "15fd0400") {
			t.Fatalf("a catalogue chunk came as %s", got)
		}
	}
	const congestion = "32"
	asked := interest(name("/p/busy"), nonce(4), aMinute)
	consumer.exchange(producer, asked, nack(congestion, asked))
	for _, uri := range []string{"/localhost/other", "/cachenet/0/1/seg=1", "/cachenet/0/10001/seg=0", "/cachenet/1/1/seg=0"} {
		consumer.expectNoRoute(uri)
	}
}

func TestUnderShortestARetransmissionGoesOnAndOthersWait(t *testing.T) {
	l := up(t, triangle+patient)
	producer, first, second := l.producer("a", "/p"), l.connect("c"), l.connect("b")
	first.status(200, "strategy-choice/set", name("/p"), strategy("shortest"))
	asked := func(n int) string { return interest(name("/p/x"), nonce(n), aMinute) }
	first.send(asked(1))
	producer.expect(asked(1))
	second.send(asked(2))
	l.await("the second Interest joining at b", func() bool { return l.stats().Nodes[1].Aggregated == 1 })
	first.send(withToken("01", asked(3)))
	producer.expect(asked(3))
	answer := data(name("/p/x"), "", "shared")
	producer.send(answer)
	first.expect(withToken("01", answer))
	second.expect(answer)
}

// The first Interest is never answered, so each later one must reach the producer by itself.
func TestLaterInterestIsNotLostBehindAnEarlierOne(t *testing.T) {
	l := up(t, line+patient)
	producer, first, second := l.producer("a", "/p"), l.connect("c"), l.connect("c")
	unanswered := func(uri, lifetime string) {
		t.Helper()
		asked := interest(name(uri), nonce(1), lifetime)
		first.send(asked)
		producer.expect(asked)
		time.Sleep(50 * time.Millisecond) // past NFD's suppression of repeated Interests
	}
	const aSecond, anHour = "0c0203e8", "0c040036ee80"

	unanswered("/p/slow", aSecond)
	asked, answer := interest(name("/p/slow"), nonce(2), aMinute), data(name("/p/slow"), "", "late")
	second.send(asked)
	producer.expect(asked)
	time.Sleep(1100 * time.Millisecond)
	producer.send(answer)
	second.expect(answer)

	unanswered("/p/asker", anHour)
	first.conn.Close()
	first = l.connect("c")
	first.exchange(producer, interest(name("/p/asker"), nonce(2), aMinute), data(name("/p/asker"), "", ""))

	unanswered("/p/producer", anHour)
	producer.conn.Close()
	l.await("the route going", func() bool { return len(l.info().Prefixes) == 0 })
	second.exchange(l.producer("a", "/p"), interest(name("/p/producer"), nonce(2), aMinute), data(name("/p/producer"), "", ""))
}

func TestCachesAnswerWhenTheProducerIsCutOff(t *testing.T) {
	for _, forwarding := range []string{"shortest", "best-route"} {
		t.Run(forwarding, func(t *testing.T) {
			l := up(t, line+patient+"forwarding: "+forwarding)
			producer, consumer := l.producer("a", "/p"), l.connect("consumer-c")
			answer := data(name("/p/x"), "", "kept")
			consumer.exchange(producer, interest(name("/p/x"), nonce(1), aMinute), answer)
			l.get("1", "producer-a", 4)
			l.link("a", "producer-a", lab.LinkChange{State: "down"})
			producer.status(200, "rib/unregister", name("/p"))
			l.get("1", "c", 1)
			consumer.send(interest(name("/p/x"), nonce(2), aMinute))
			consumer.expect(answer)
			consumer.expectNoRoute("/p/y")
			consumer.expectNoRoute("/cachenet/0/2/seg=0")
		})
	}
}

func TestCanBePrefixGivesTheFirstInNameOrder(t *testing.T) {
	l := up(t, line+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	version := func(n string) string { return name("/p/x", tlv(54, n)) }
	for _, n := range []string{"09", "0100", "02", "05"} {
		consumer.exchange(producer, interest(version(n), nonce(1), aMinute), data(version(n), "", n))
	}
	for n := range 10 {
		consumer.send(interest(name("/p/x"), canBePrefix, nonce(n), aMinute))
		consumer.expect(data(version("02"), "", "02"))
	}
}

func TestNoCacheAndLocalhop(t *testing.T) {
	l := up(t, line+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	asked, answer := interest(name("/p/x"), nonce(1), aMinute), data(name("/p/x"), "", "secret")
	consumer.send(asked)
	producer.expect(asked)
	producer.send(tlv(100, tlv(820, tlv(821, "01")), tlv(80, answer)))
	consumer.expect(answer)
	if held := slices.Concat(l.held("a"), l.held("b"), l.held("c")); len(held) > 0 {
		t.Errorf("the caches hold %v", held)
	}
	producer.status(200, "rib/register", name("/localhop/p"))
	consumer.expectNoRoute("/localhop/p/far")
	l.connect("b").reaches(producer, "/localhop/p/near")
}

func TestCatalogueAnswersToPrefixesDigestsAndVersions(t *testing.T) {
	l := up(t, line+patient+"catalog: {size: 150B, chunk: 100B}")
	a := l.connect("consumer-c")
	// A chunk's content is its name's components, and then zeros.
	chunk := func(as, own string, size int) string {
		return data(as, tlv(25, "0036ee80")+tlv(26, tlv(50, "01")), string(unhex(own[4:] + strings.Repeat("00", size))[:size]))
	}
	first, second := name("/cachenet/0/1/seg=0"), name("/cachenet/0/1/seg=1")
	firstData, secondData := chunk(first, first, 100), chunk(second, second, 50)

	// The node takes these for one Interest, and each must get its answer.
	a.send(withToken("01", interest(name("/cachenet/0/1"), canBePrefix, nonce(1), aMinute)), withToken("02", interest(first, nonce(2), aMinute)))
	a.expect(withToken("01", firstData))
	a.expect(withToken("02", firstData))

	version := tlv(54, "01")
	versioned := name("/cachenet/0/1", version, "320101")
	metadata := tlv(32, text("metadata"))
	for _, exchange := range [][2]string{
		{name("/cachenet") + canBePrefix, firstData},
		{name("/cachenet/0/1/seg=1", tlv(1, digest(secondData))), secondData},
		{name("/cachenet/0/1", metadata) + canBePrefix + mustBeFresh, data(name("/cachenet/0/1", metadata, version, "320100"), "190203e8"+tlv(26, "320100"), string(unhex(name("/cachenet/0/1", version))))},
		{versioned, chunk(versioned, second, 50)},
	} {
		a.send(interest(exchange[0], nonce(3), aMinute))
		a.expect(exchange[1])
	}
	if f := l.get("/cachenet/0/1/seg=1/sha256digest="+digest(secondData), "c", 1); f.Bytes != 50 {
		t.Errorf("by its digest, a chunk came as %+v", f)
	}
	l.link("a", "b", lab.LinkChange{State: "down"})
	for _, fields := range []string{
		name("/cachenet/0/1"), name("/cachenet/0/1/seg=1", tlv(1, digest(firstData))), name("/cachenet/0/1", "360102", "320100"),
		name("/cachenet/0/2") + canBePrefix, name("/cachenet/1") + canBePrefix, name("/cachenet/0/10001", metadata) + canBePrefix,
	} {
		asked := interest(fields, nonce(4), aMinute)
		a.send(asked)
		a.expect(nack(noRoute, asked))
	}
}

func TestEveryInterestHasOneOutcome(t *testing.T) {
	l := up(t, line+patient)
	producer, consumer := l.producer("a", "/p"), l.connect("c")
	consumer.reaches(producer, "/p/answered")
	consumer.expectNoRoute("/q")
	waiting := interest(name("/p/waiting"), nonce(2), aMinute)
	consumer.send(waiting, interest(name("/p/brief"), nonce(3), "0c0101"))
	want := lab.Applications{Connected: 2, Interests: 4, ProducerHits: 1, Nacks: 1, Failed: 1, Pending: 1}
	l.await("the brief Interest failing", func() bool { return l.stats().Applications == want })
	l.ask(lab.Request{Op: lab.OpPolicy, Policy: "lce"})
	if got, want := l.stats().Applications, (lab.Applications{Connected: 2, Interests: 1, Pending: 1}); got != want {
		t.Errorf("after a restart it counted %+v, want %+v", got, want)
	}
}

func TestMalformedPacketsAreCountedAndDropped(t *testing.T) {
	l := up(t, triangle+patient)
	a := l.connect("c")
	bad := []string{
		"0500", "0503070508", tlv(9, "00"), interest(name("/p"), tlv(10, "01")), interest(name("/p"), tlv(31)), tlv(6, name("/p")),
		withToken(strings.Repeat("ab", 33), interest(name("/p"))), data(name("/p"), "", strings.Repeat("x", 20000)),
	}
	a.send(bad...)
	a.send(tlv(100), data(name("/unasked"), "", ""))
	a.expectNoRoute("/still/served")
	half, endless := l.connect("c"), l.connect("c")
	half.send("0517070b")
	half.conn.Close()
	endless.send("05ff7fffffffffffffff")
	l.await("both leaving", func() bool { s := l.stats(); return s.Applications.Connected == 1 && s.Malformed == int64(len(bad)+2) })
	if held := l.held("c"); len(held) > 0 {
		t.Errorf("c holds %v", held)
	}
}

func TestClientThatStopsReadingStallsNobody(t *testing.T) {
	l := up(t, triangle+patient)
	producer, deaf, other := l.producer("a", "/p"), l.connect("c"), l.connect("c")
	asked := interest(name("/p/big"), nonce(1), aMinute)
	deaf.exchange(producer, asked, data(name("/p/big"), "", strings.Repeat("x", 2000)))
	// Long names make large Nacks, each of which is sent.
	refused := interest(name("/localhost/"+strings.Repeat("x", 1000)), nonce(2), aMinute)
	l.await("packets being dropped", func() bool {
		deaf.send(strings.Repeat(refused+asked, 1000))
		return l.stats().Applications.Unread > 0
	})
	deaf.send(interest(name("/cachenet/0/1/seg=0"), nonce(3), aMinute))
	other.exchange(producer, interest(name("/p/other"), nonce(4), aMinute), data(name("/p/other"), "", "served"))
	l.get("2", "producer-a", 4)
}
