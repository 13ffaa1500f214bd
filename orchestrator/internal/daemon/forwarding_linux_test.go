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

func TestRetransmissionGoesOnAndOthersWait(t *testing.T) {
	l := up(t, triangle+patient)
	producer, first, second := l.producer("a", "/p"), l.connect("c"), l.connect("b")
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
