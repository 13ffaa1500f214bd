package cli_test

import (
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/orchestrator"
	"github.com/cachenet/cachenet/report"
)

func TestAGetIsRedirectedLikeAnyRequest(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	u.write("spur.yaml", "topology: {links: [[a, b], [a, side]], consumers: [a], producers: [b]}\ncache: {at: side}\npolicies: [hash]\n")
	u.run("up", "spur.yaml", "--name", "x")
	u.gets("x", "consumer-a", "1", "producer-b", 5)
	u.gets("x", "consumer-a", "1", "side", 2)
}

func TestLabRefusesBadInputAndCarriesOn(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	u.run("up", "lab.yaml", "--name", "x")
	u.gets("x", "consumer-c", "1", "producer-a", 4)
	u.write("kept.pcap", "kept")
	for line, text := range map[string]string{
		"up lab.yaml --name ../y":                 `"../y" cannot name a lab`,
		"up lab.yaml --backend sim":               "use --backend netns or docker",
		"up lab.yaml --set cache.sise=1":          `did you mean "size"`,
		"stats y":                                 `unknown lab "y"`,
		"get x consumer-d 1":                      `did you mean "consumer-c"`,
		"get x consumer-c 0":                      "the catalogue has 1 to 10000",
		"get x consumer-c one":                    "neither an object's number nor an NDN name",
		"get x consumer-c /cachenet/3/1":          "object 1 is /cachenet/0/1",
		"get x consumer-c /localhost/nfd":         "cannot be fetched",
		"cache x consumer-c":                      "its router is c",
		"policy x lec":                            `did you mean "lce"`,
		"policy x nrr":                            "run it with --backend sim",
		"up lab.yaml --name y --set policies=nrr": "run it with --backend sim",
		"policy x fix p=2":                        "0 to 1",
		"policy x fix p":                          "write KEY=VALUE",
		"link x a c down":                         "no link joins a and c",
		"link x a b off":                          "write up or down",
		"link x a b down --delay 5":               `--delay: "5" is not a time`,
		"link x a b down --delay 2h":              "out of range",
		"exec x a -- no-such-program":             `no program "no-such-program"`,
		"view x --port 65536":                     "give one from 1 to 65535",
		"view x --port 8080 --stop":               "takes no --port",
		"capture x a b":                           "needs -w FILE",
		"capture x a b -w kept.pcap":              "kept.pcap exists",
		"capture x a c -w new.pcap":               "no link joins",
		"capture x a b -w missing/folder.pcap":    "name another file",
	} {
		u.fails(2, text, strings.Fields(line)...)
	}
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	testenv.Must(t, err)
	defer taken.Close()
	u.fails(2, "choose another, or leave it out", "view", "x", "--port", strconv.Itoa(taken.Addr().(*net.TCPAddr).Port))
	if _, err := os.Stat(u.path("new.pcap")); err == nil {
		t.Error("a refused capture left its file")
	}
	u.gets("x", "consumer-c", "1", "c", 1)
	u.gets("x", "consumer-c", "2", "producer-a", 4)
	u.run("link", "x", "a", "b", "down")
	u.fails(1, "there is no route to /cachenet/0/3/seg=0", "get", "x", "consumer-c", "3")
}

func TestLabSocketsFitWhateverTheNames(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	long := strings.Repeat("r", 60)
	u.write("lab.yaml", "topology: {links: [["+long+", 'São Paulo']]}\ncache: {size: 1}")
	u.run("up", "lab.yaml", "--name", "a-name-of-some-length")
	for _, node := range labJSON[lab.Info](u, "ls", "a-name-of-some-length").Nodes {
		path := strings.TrimSpace(u.run("socket", "a-name-of-some-length", node.Name))
		if info, err := os.Stat(path); err != nil || info.Mode() != os.ModeSocket|0o600 || len(path) > 107 || strings.ContainsAny(path, " ã") {
			t.Errorf("%s has the socket %s: %v, %v", node.Name, path, info, err)
		}
	}
	u.home = filepath.Join(u.home, long)
	u.fails(2, "too long a path to hold sockets", "up", "lab.yaml", "--name", "x")
}

func TestLabReplaysATraceThatIsGone(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	u.write("trace.csv", "time,object,size\n0,a,100\n0.01,b,20000\n0.02,a,100\n")
	u.write("lab.yaml", strings.Replace(labScenario, "requests: 50, rate: 500", "file: trace.csv", 1))
	up := u.command("up", filepath.Join(filepath.Base(u.template.Dir), "lab.yaml"))
	up.Dir = filepath.Dir(up.Dir)
	u.output(up)
	os.Remove(u.path("trace.csv"))
	if got := labJSON[lab.Fetched](u, "get", "lab", "consumer-c", "2").Bytes; got != 20000 {
		t.Errorf("the second most popular object has %d bytes", got)
	}
	u.run("start", "lab", "--wait")
	if s := labJSON[lab.Stats](u, "stats", "lab").Summary; s.Requests != 3 || s.Bytes != 20200 {
		t.Errorf("the workload counted %+v", s)
	}
}

func TestTsharkReadsACapture(t *testing.T) {
	needTshark(t)
	u := newLabUser(t, orchestrator.Netns, false)
	u.run("up", "lab.yaml", "--name", "x")
	first := u.background(u.command("capture", "x", "b", "a", "-w", "first.pcap"), "first.log")
	second := u.background(u.program("bash", "-c", "set -o pipefail; cachenet capture x a b -w - | tshark -r -"), "second.log")
	u.awaitText("first.log", "Capturing")
	u.awaitText("second.log", "Capturing")
	u.gets("x", "consumer-c", "1", "producer-a", 4)
	if err := first.Process.Signal(os.Interrupt); err != nil || first.Wait() != nil {
		t.Fatalf("after Ctrl-C: %v, %v", err, first.ProcessState)
	}
	u.gets("x", "consumer-c", "2", "producer-a", 4)
	if u.run("down", "x"); second.Wait() != nil {
		t.Fatalf("when the lab ended: %v", second.ProcessState)
	}
	if said, _ := os.ReadFile(u.path("second.log")); strings.Count(string(said), " 0x8624 ") != 4 {
		t.Errorf("the pipe gave:\n%s", said)
	}
	frames := strings.Split(strings.TrimSpace(u.output(u.program("tshark", "-r", "first.pcap", "-T", "fields", "-e", "eth.type", "-e", "data.data"))), "\n")
	const name = "071308086361636865" + "6e6574080130080131320100" // /cachenet/0/1/seg=0
	for _, frame := range frames {
		if len(frames) != 2 || !strings.HasPrefix(frame, "0x8624\t64") || !strings.Contains(frame, name) {
			t.Errorf("of %d frames, one is %.300s", len(frames), frame)
		}
	}
}

func TestStatsWatchAndExecEndWhenInterrupted(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	u.run("up", "lab.yaml", "--name", "x")
	watch := u.background(u.command("stats", "x", "--watch", "--json"), "watch.log")
	u.awaitText("watch.log", `"state":"not started"`)
	u.run("start", "x")
	u.awaitText("watch.log", `"state":"finished"`)
	if err := watch.Process.Signal(os.Interrupt); err != nil || watch.Wait() != nil {
		t.Errorf("after Ctrl-C: %v, %v", err, watch.ProcessState)
	}

	before := len(u.processes("x"))
	inside := u.background(u.command("exec", "x", "a", "--", "sh", "-c", "echo in; sleep 600"), "exec.log")
	u.awaitText("exec.log", "in")
	if err := inside.Process.Signal(os.Interrupt); err != nil || inside.Wait() == nil || inside.ProcessState.ExitCode() != 130 {
		t.Errorf("after Ctrl-C: %v, %v", err, inside.ProcessState)
	}
	u.await("the program ending", func() bool { return len(u.processes("x")) == before })
}

func TestLinkCutInMidRunFailsNoRequest(t *testing.T) {
	u := newLabUser(t, orchestrator.Netns, false)
	// So many objects, all equally popular, that every request goes to the producer by itself.
	u.write("lab.yaml", `
topology: {name: cernet2}
catalog: {objects: 10000000}
workload: {alpha: 0, rate: 400, duration: 10min, retries: 30}
cache: {size: 10}
measure: {interval: 500ms}`)
	u.run("up", "lab.yaml", "--name", "x")
	u.run("start", "x")
	var stats lab.Stats
	guangzhou := func() (answered, hops float64) {
		stats = labJSON[lab.Stats](u, "stats", "x")
		o := stats.Nodes[slices.IndexFunc(stats.Nodes, func(n report.Node) bool { return n.Name == "consumer-Guangzhou" })].Consumer
		if o.MeanHops == nil {
			return 0, 0
		}
		answered = float64(o.ProducerHits + o.CacheHits + o.Aggregated)
		return answered, answered * *o.MeanHops
	}
	meanHopsFromNow := func() float64 {
		from, fromHops := guangzhou()
		var to, toHops float64
		u.await("answers at Guangzhou", func() bool { to, toHops = guangzhou(); return to >= from+10 })
		return (toHops - fromHops) / (to - from)
	}
	before := meanHopsFromNow()

	u.run("link", "x", "Beijing", "Wuhan", "down")
	guangzhou()
	made := stats.Summary.Requests
	u.await("the end of every request that the cut met", func() bool {
		guangzhou()
		// A late consumer may send a request's Interest in the next interval, so sums are compared.
		var begun, ended int64
		for _, interval := range stats.Timeline {
			if begun, ended = begun+interval.Requests, ended+interval.Interests; begun >= made && ended == begun {
				return true
			}
		}
		return false
	})
	after := meanHopsFromNow()
	t.Logf("%.2f hops, then %.2f; %d requests, %d retransmissions, %d failed", before, after, stats.Summary.Requests, stats.Summary.Retransmissions, stats.Summary.Failed)
	// Between the two access links: Wuhan and Beijing; then Wuhan, Nanjing, Hefei, Jinan, Tianjin and Beijing.
	if math.Abs(before-4) > 1e-6 || math.Abs(after-8) > 1e-6 || stats.Summary.Failed > 0 {
		t.Error("want 4 hops, then 8, and no failure")
	}
}
