package daemon_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
)

// split returns the value of the element that some hex starts with, and what follows it.
func split(elements string) (value, rest string) {
	digits, rest := elements[2:4], elements[4:]
	if digits == "fd" {
		digits, rest = rest[:4], rest[4:]
	}
	length, _ := strconv.ParseUint(digits, 16, 16)
	return rest[:2*length], rest[2*length:]
}

// dataset fetches all segments of a dataset, and returns its content and how many there were.
func (a *app) dataset(topic string, more ...string) (content string, segments int) {
	a.Helper()
	prefix, _ := split(name("/localhost/nfd/"+topic, more...))
	a.send(interest(tlv(7, prefix), canBePrefix, mustBeFresh, nonce(1), aMinute))
	for {
		packet := a.read()
		fields, _ := split(packet)
		got, fields := split(fields)
		meta, fields := split(fields)
		part, _ := split(fields)
		segment := tlv(50, fmt.Sprintf("%02x", segments))
		if !regexp.MustCompile("^"+prefix+"3608.{16}"+segment+"$").MatchString(got) || packet != data(tlv(7, got), meta, string(unhex(part))) {
			a.Fatalf("segment %d of %s came as %s", segments, topic, packet)
		}
		if content, segments = content+part, segments+1; meta == "190203e8"+tlv(26, segment) {
			return content, segments
		}
		a.send(interest(tlv(7, strings.TrimSuffix(got, segment), tlv(50, fmt.Sprintf("%02x", segments))), nonce(1), aMinute))
	}
}

func (a *app) expectDataset(pattern, topic string, more ...string) {
	a.Helper()
	if got, _ := a.dataset(topic, more...); !regexp.MustCompile("^" + pattern + "$").MatchString(got) {
		a.Errorf("%s is\n%s, want\n%s", topic, got, pattern)
	}
}

func TestDatasets(t *testing.T) {
	l := up(t, line+patient)
	const link0, link1, own = "69020100", "69020101", "69020104"
	b := l.producer("b", "/here", "6a0107", "6f0141")
	far := l.producer("consumer-c", "/here/far", "6a0110")
	l.link("c", "consumer-c", lab.LinkChange{Delay: "3ms"})
	l.link("a", "producer-a", lab.LinkChange{Delay: "2ms"})
	b.reaches(far, "/here/far/1")
	asked := interest(name("/here/far/2"), nonce(2), aMinute)
	b.exchange(far, asked, nack(noRoute, asked))
	l.get("1", "producer-a", 4)
	b.expectNoRoute("/nowhere")

	// In: 3 Interests, a command and this one from b, and 1 from c; 2 Data; 1 Nack.
	// Out: 2 Interests to c and 1 to a; 2 Data and the command's; 2 Nacks.
	b.expectDataset("80.."+text("cachenet ")+".*8108.{16}8208.{16}"+"830100840103850100860100870102"+"900106910102970101"+"920103930103980102"+"9901029a0102", "status/general")

	linkFace := func(id, peer, device, counts string) string {
		return tlv(128, id, tlv(114, text("node://"+peer)), tlv(129, text("dev://"+device)), "840100850102860100", counts, "6c0100")
	}
	toA := linkFace(link0, "a", "f0", "900100910101970100"+"920101930100980100"+"94020400950100")
	toC := linkFace(link1, "c", "f1", "900101910101970101"+"920102930101980100"+"94010b95020400")
	b.expectDataset(toA+toC+"80.."+own+tlv(114, text("fd://260"))+"81.."+text("unix://")+".*840101850101860100900106.*", "faces/list")
	b.expectDataset(toC, "faces/query", tlv(8, tlv(150, "690400000101")))
	b.expectDataset(toA+toC, "faces/query", tlv(8, tlv(150, tlv(131, text("dev")), "840100")))
	b.expectDataset("", "faces/query", tlv(8, tlv(150, tlv(131, text("udp4")))))

	// A cost is the path's milliseconds, plus what was registered.
	b.expectDataset(tlv(128, name("/cachenet/0"), tlv(129, link0, "6a0103"))+tlv(128, name("/here"), tlv(129, own, "6a0107"))+
		tlv(128, name("/here/far"), tlv(129, link1, "6a0114"), tlv(129, own, "6a0107")), "fib/list")
	b.expectDataset(tlv(128, name("/cachenet/0"), tlv(129, link0, "6f01ff6a01036c0101"))+tlv(128, name("/here"), tlv(129, own, "6f01416a01076c0101"))+
		tlv(128, name("/here/far"), tlv(129, link1, "6f01806a01146c0101")), "rib/list")
	b.expectDataset(tlv(128, name(""), strategy("best-route"))+tlv(128, name("/cachenet"), strategy("shortest")), "strategy-choice/list")
	b.expectDataset(tlv(128, "8301646c0103870102810100820104"), "cs/info")
	b.expectDataset("82..81.."+text("unix://")+".*"+text("b.sock"), "faces/channels")

	var want string
	for _, letter := range "xyz" {
		long := name("/" + strings.Repeat(string(letter), 3000))
		b.status(200, "rib/register", long)
		want += tlv(128, long, tlv(129, own, "6a0100"))
	}
	if got, segments := b.dataset("fib/list"); segments != 3 || !strings.HasSuffix(got, want) {
		t.Errorf("a long FIB came in %d segments as %s", segments, got)
	}
}

func TestWhatIsNotOfferedGetsANack(t *testing.T) {
	a := up(t, line+patient).connect("b")
	for _, asked := range []string{
		name("/localhost/nfd/faces/events") + canBePrefix, name("/localhost/nfd/faces/events", "3a0101"), name("/localhost/nfd") + canBePrefix,
		name("/localhost/nfd/faces/create", tlv(8, tlv(104))), name("/localhost/nfd/faces/query") + canBePrefix,
		name("/localhost/nfd/status/general"), name("/localhost/nfd/status/general", "360101", "320100"),
	} {
		a.send(interest(asked, nonce(1), aMinute))
		a.expect(nack(noRoute, interest(asked, nonce(1), aMinute)))
	}
}
