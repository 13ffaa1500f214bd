package daemon_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
)

func (l testLab) view() string { l.Helper(); return l.ask(lab.Request{Op: lab.OpView}).Path }

// visit sends a request to the lab's page, as a POST if it has a body. The status is 0 if nothing listens.
func (l testLab) visit(address, body string, headers ...string) (status int, answer string) {
	l.Helper()
	request, err := http.NewRequestWithContext(l.Context(), http.MethodGet, address, strings.NewReader(body))
	testenv.Must(l, err)
	if body != "" {
		request.Method = http.MethodPost
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Do(request)
	if err != nil {
		return 0, ""
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	testenv.Must(l, err)
	return response.StatusCode, string(text)
}

type pageState struct {
	Loads   []float64
	Samples []struct {
		From, To                           float64
		Interests, Hits, Completed, Failed int64
	}
	Fetch struct {
		Error string
		Paths []struct {
			Server, Hops, Chunks int
			Steps                []struct{ From, To int }
		}
	}
}

func (l testLab) state() (s pageState) {
	l.Helper()
	_, answer := l.visit(l.view()+"state", "")
	testenv.Must(l, json.Unmarshal([]byte(answer), &s))
	return s
}

func TestOnlyThePageItselfReachesTheLab(t *testing.T) {
	l := up(t, line+patient)
	page := l.view()
	address, err := url.Parse(page)
	testenv.Must(t, err)
	if address.Hostname() != "127.0.0.1" || len(address.Path) < 26 || l.view() != page {
		t.Fatalf("the addresses are %s and %s", page, l.view())
	}
	const cut = `{"op": "link", "node": "a", "peer": "b", "state": "down"}`
	root := "http://" + address.Host
	for _, refused := range [][]string{
		{root + "/"}, {root + "//"}, {root + "/" + strings.Repeat("A", 26) + "/"}, {page[:len(page)-2] + "/"}, {page[:len(page)-1] + "A/"},
		{page, "Origin", "http://example.org"}, {page, "Origin", "null"}, {page, "Origin", "http://127.0.0.1:1"},
		{page, "Sec-Fetch-Site", "cross-site"}, {page, "Sec-Fetch-Site", "same-site"},
		{page, "Host", "example.org"}, {page, "Host", "127.0.0.1.example.org:" + address.Port()},
		{page, "Host", "example.org:" + address.Port(), "Origin", "http://example.org:" + address.Port(), "Sec-Fetch-Site", "same-origin"},
	} {
		for path, body := range map[string]string{"": "", "view.js": "", "state": "", "network": "", "cache?router=a": "", "command": cut} {
			if status, answer := l.visit(refused[0]+path, body, refused[1:]...); status != http.StatusForbidden || strings.Contains(answer, address.Path) {
				t.Errorf("%q with %s gave %d: %.80s", refused, path, status, answer)
			}
		}
	}
	for _, body := range []string{`{"op": "exec", "node": "a"}`, `{"op": "down"}`, `{"op": "policy", "policy": "lec"}`, `{"op": `} {
		if status, answer := l.visit(page+"command", body); status != http.StatusBadRequest {
			t.Errorf("%s gave %d: %s", body, status, answer)
		}
	}
	if !l.info().Links[0].Up {
		t.Fatal("a refused request cut the link")
	}
	tunnel := []string{"Host", "localhost:8080", "Origin", "http://localhost:8080", "Sec-Fetch-Site", "same-origin"}
	if status, answer := l.visit(page+"command", cut, tunnel...); status != http.StatusOK || l.info().Links[0].Up {
		t.Errorf("through a tunnel it gave %d: %s", status, answer)
	}
	if status, answer := l.visit(strings.TrimSuffix(page, "/"), ""); status != http.StatusOK || !strings.Contains(answer, "<html") {
		t.Errorf("without its last slash the page gave %d", status)
	}

	l.ask(lab.Request{Op: lab.OpStopView})
	port, _ := strconv.Atoi(address.Port())
	if again := l.ask(lab.Request{Op: lab.OpView, Port: port}).Path; again == page || !strings.HasPrefix(again, root+"/") {
		t.Errorf("after %s the address is %s", page, again)
	}
	if status, _ := l.visit(page, ""); status != http.StatusForbidden {
		t.Errorf("the old address gives %d", status)
	}
}

func TestSamplesCoverTheWarmUpAndFailures(t *testing.T) {
	l := up(t, line+"catalog: {objects: 1, size: 1000B}\nworkload: {arrivals: sequential, warmup: 30, requests: 20, timeout: 30s}")
	sum := func(l testLab) string {
		var interests, hits, completed, failed int64
		for _, s := range l.state().Samples {
			interests, hits, completed, failed = interests+s.Interests, hits+s.Hits, completed+s.Completed, failed+s.Failed
		}
		return fmt.Sprint(interests, hits, completed, failed)
	}
	l.state()
	l.ask(lab.Request{Op: lab.OpStart, Wait: true})
	l.get("1", "c", 1)
	l.await("51 Interests, of which 50 hit, and 50 requests", func() bool { return sum(l) == "51 50 50 0" })

	t.Run("with a cut link", func(t *testing.T) {
		l := up(t, line+"workload: {requests: 7, rate: 500, timeout: 10ms, retries: 1}")
		l.state()
		l.link("a", "b", lab.LinkChange{State: "down"})
		l.ask(lab.Request{Op: lab.OpStart, Wait: true})
		l.await("7 failures", func() bool { return sum(l) == "7 0 0 7" })
	})
}

func TestLoadIsThatOfALinksBusierDirection(t *testing.T) {
	l := up(t, line+patient+"catalog: {size: 904B}")
	l.state()
	object := 0
	// A Data of 904 bytes costs a link 1,000, so a sample's load gives the number that crossed.
	l.await("a sample with whole fetches", func() bool {
		object++
		l.get(fmt.Sprint(object), "producer-a", 4)
		s := l.state()
		if len(s.Samples) == 0 {
			return false
		}
		last := s.Samples[len(s.Samples)-1]
		return last.Interests > 0 && fmt.Sprintf("%.0f", s.Loads[0]*(last.To-last.From)) == fmt.Sprint(8000*last.Interests)
	})
}

func TestLoadOfALinkWithAQueueIsItsRate(t *testing.T) {
	l := up(t, line+patient)
	l.link("a", "b", lab.LinkChange{Rate: "2Kbps"})
	l.state()
	consumer := l.connect("c")
	for object := range 20 { // Their Data enter the queue within seconds, and take 90 s to leave.
		consumer.send(interest(name(fmt.Sprint("/cachenet/0/", object+1, "/seg=0")), nonce(1), aMinute))
	}
	l.await("all Data being queued", func() bool { return l.stats().Links[0].Data == 20 })
	for range 3 {
		before := l.state().Samples
		l.await("another sample", func() bool { return !slices.Equal(l.state().Samples, before) })
	}
	testenv.Near(t, "the load", l.state().Loads[0], 2000, 1e-6)
}

func TestPathOfAGet(t *testing.T) {
	// The routers are 0 to 3, the producer 4 and the consumer 5.
	const diamond = "topology: {links: [[a, b], [b, c], [a, d], {between: [d, c], delay: 2ms}], producers: [a], consumers: [c]}\ncache: {size: 9}\n" +
		"catalog: {size: 2000B, chunk: 1000B}\n" + patient
	expect := func(l testLab, want string) {
		l.Helper()
		if got := fmt.Sprint(l.state().Fetch); got != want {
			l.Errorf("the page has %s, want %s", got, want)
		}
	}
	t.Parallel()
	t.Run("one route", func(t *testing.T) {
		l := up(t, diamond)
		l.ask(lab.Request{Op: lab.OpGet, Node: "b", Object: "/cachenet/0/1/seg=1"})
		l.get("1", "producer-a", 4)
		expect(l, "{ [{4 4 1 [{5 2} {2 1} {1 0} {0 4}]} {1 2 1 [{5 2} {2 1}]}]}")
		l.link("a", "b", lab.LinkChange{State: "down"})
		l.get("2", "producer-a", 4)
		expect(l, "{ [{4 4 2 [{5 2} {2 3} {3 0} {0 4}]}]}")

		producer := l.producer("d", "/p")
		l.connect("d").exchange(producer, interest(name("/p/x"), nonce(1), aMinute), data(name("/p/x"), "", ""))
		l.get("/p/x", "d", 2)
		expect(l, "{ [{3 2 1 [{5 2} {2 3}]}]}")
		_, err := l.try(lab.Request{Op: lab.OpGet, Node: "c", Object: "/q"})
		expect(l, "{"+err.Error()+" []}")
	})
	t.Run("either of two", func(t *testing.T) {
		l := up(t, diamond+"forwarding: random")
		l.get("1", "producer-a", 4)
		expect(l, "{ [{4 4 2 [{5 2} {2 3} {2 1} {3 0} {1 0} {0 4}]}]}")
	})
}
