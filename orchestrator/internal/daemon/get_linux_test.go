package daemon_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
)

func TestGetSaysWhoServedEachChunk(t *testing.T) {
	l := up(t, triangle+patient+"catalog: {objects: 1000000, size: 2500B, chunk: 1000B}")
	l.ask(lab.Request{Op: lab.OpGet, Node: "b", Object: "/cachenet/0/999999/seg=1"})
	f := l.get("999999", "producer-a", 4)
	var got []string
	for _, c := range f.Chunks {
		got = append(got, fmt.Sprint(c.ServedBy, " ", c.Outcome, " ", c.Hops, " ", c.Bytes))
	}
	if want := "producer-a producer 4 1000, b cache 2 1000, producer-a producer 4 500"; strings.Join(got, ", ") != want {
		t.Errorf("the chunks came as %q, want %q", got, want)
	}
	l.get("/cachenet/0/999999", "c", 1)
	l.link("c", "consumer-c", lab.LinkChange{Delay: "40ms"})
	if f := l.get("999999", "c", 1); f.LatencyMS < 3*80-10 {
		t.Errorf("three round trips of 80 ms took %g ms", f.LatencyMS)
	}
}

func TestGetAsksForTheSizesThatTheWorkloadDoes(t *testing.T) {
	l := up(t, triangle+"workload: {arrivals: sequential, requests: 20, timeout: 30s}\ncatalog: {size: {distribution: uniform, min: 1KB, max: 1MB}}")
	l.ask(lab.Request{Op: lab.OpStart, Wait: true})
	held := l.held("c")
	if len(held) < 10 {
		t.Fatalf("c holds %v", held)
	}
	l.ask(lab.Request{Op: lab.OpPolicy, Policy: "lce"})
	for _, chunk := range held {
		if f := l.get(fmt.Sprint(chunk.Object), "producer-a", 4); f.Bytes != chunk.Bytes {
			t.Errorf("object %d has %d bytes, and %d in the workload", chunk.Object, f.Bytes, chunk.Bytes)
		}
	}
}

// These are the exchanges of ndnd's put: metadata names the version, and FinalBlockId its end.
func TestGetFollowsMetadataToEverySegment(t *testing.T) {
	l := up(t, triangle+patient)
	producer, version := l.producer("a", "/f"), tlv(54, "07")
	fetched := make(chan *lab.Reply)
	go func() {
		reply, _ := l.try(lab.Request{Op: lab.OpGet, Node: "consumer-c", Object: "/f", Window: 1})
		fetched <- reply
	}()
	serve := func(asked, answer string) {
		t.Helper()
		if got := producer.read(); !strings.HasPrefix(got[4:], asked) {
			t.Fatalf("it asked %s, want %s", got, asked)
		}
		producer.send(answer)
	}
	segment := func(n string) string { return name("/f", version, tlv(50, n)) }
	last := tlv(26, tlv(50, "02"))
	serve(name("/f")+canBePrefix, data(name("/f", tlv(32, text("metadata")), version, "320100"), last, string(unhex(name("/f", version)))))
	serve(name("/f", version)+canBePrefix, data(segment("01"), last, "two"))
	serve(segment("00")+"0a", data(segment("00"), last, "one"))
	serve(segment("02")+"0a", data(segment("02"), last, "three"))
	if reply := <-fetched; reply == nil || reply.Fetched.Name != "/f/v=7" || reply.Fetched.Bytes != 11 || reply.Fetched.ServedBy != "a" {
		t.Errorf("it fetched %+v", reply)
	}
}

func TestGetFindsAFinalBlockIDThatOnlyTheLastSegmentHas(t *testing.T) {
	l := up(t, line+patient)
	producer := l.producer("a", "/f")
	fetched := make(chan *lab.Reply)
	go func() {
		reply, _ := l.try(lab.Request{Op: lab.OpGet, Node: "consumer-c", Object: "/f"})
		fetched <- reply
	}()
	const last = 5
	segment := func(n int) string { return name(fmt.Sprint("/f/seg=", n)) }
	producer.read()
	producer.send(data(segment(1), "", "x"))
	for served := 1; served <= last; {
		asked := producer.read()
		for n := range last + 1 { // Interests beyond the last go unanswered.
			if strings.HasPrefix(asked[4:], segment(n)) {
				producer.send(data(segment(n), map[int]string{last: tlv(26, tlv(50, "05"))}[n], "x"))
				served++
			}
		}
	}
	if reply := <-fetched; reply == nil || reply.Fetched.Name != "/f" || len(reply.Fetched.Chunks) != 6 || reply.Fetched.Bytes != 6 {
		t.Errorf("it fetched %+v", reply)
	}

	// With no FinalBlockId at all, a part must not pass for the whole.
	l.connect("c").exchange(l.producer("a", "/g"), interest(name("/g/seg=0"), nonce(1), aMinute), data(name("/g/seg=0"), "", "x"))
	l.link("a", "b", lab.LinkChange{State: "down"})
	if _, err := l.try(lab.Request{Op: lab.OpGet, Node: "c", Object: "/g"}); err == nil || !strings.Contains(err.Error(), "no route to /g/seg=1, and no segment before it has a FinalBlockId") {
		t.Errorf("it gave %v", err)
	}
}

func TestGetRetransmitsAndThenFails(t *testing.T) {
	l := up(t, triangle+"workload: {timeout: 20ms, retries: 2}")
	silent := l.producer("a", "/p")
	silent.status(200, "strategy-choice/set", name("/p"), strategy("shortest")) // It holds back no retransmission.
	if _, err := l.try(lab.Request{Op: lab.OpGet, Node: "c", Object: "/p/1"}); err == nil || err.Error() != "no Data came for /p/1 in 60ms" {
		t.Errorf("it gave %v", err)
	}
	if first, second := silent.read(), silent.read(); first == second {
		t.Errorf("it sent %s again with the same nonce", first)
	}
}

func TestOwnPolicyAndFilesThatAreGone(t *testing.T) {
	file := filepath.Join(t.TempDir(), "links.txt")
	write := func(links string) {
		if err := os.WriteFile(file, []byte(links), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("a b\nb c\n")
	l := up(t, "topology: {file: "+strconv.Quote(file)+", producers: [a], consumers: [c]}\ncache: {size: 9}\npolicies: [none, {name: lce, label: all}]\n"+patient)
	l.ask(lab.Request{Op: lab.OpPolicy, Policy: "odd"})
	l.get("1", "producer-a", 4)
	l.get("2", "producer-a", 4)
	l.get("1", "c", 1)
	l.get("2", "producer-a", 4)

	write("a c\nb c\n")
	if _, err := l.try(lab.Request{Op: lab.OpPolicy, Policy: "lcd"}); !badinput.Is(err) || !strings.Contains(err.Error(), "have changed") {
		t.Errorf("with another network it gave %v", err)
	}
	l.get("1", "c", 1)
	os.Remove(file)
	l.ask(lab.Request{Op: lab.OpPolicy, Policy: "all"})
	l.get("2", "producer-a", 4)
	l.get("2", "c", 1)
}
