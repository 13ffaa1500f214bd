package traffic

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestReplayKeepsTimesAndSizes(t *testing.T) {
	file := testenv.Write(t, "trace", "time,id,size\n10.5,b,100\n10,a,2500\n12,a,\n11.25,c,\n12,b,300\n13,a,2500\n")
	s := open(t, Catalog{Chunk: bytesOf(1000)}, Workload{File: file, Speedup: new(2.0), Warmup: Extent{Time: seconds(1)}}, 1)
	var got []string
	for _, r := range requests(t, s, 1) {
		got = append(got, fmt.Sprint(r.At, r.Object, r.Size, r.ChunkSize, r.Counted))
	}
	// The tick is 10 ms, so the second request at 12 s leaves 5 ms after the first, or 2.5 ms at this speed.
	want := []string{"0s 1 2500 1000 false", "250ms 2 100 100 false", "625ms 3 1024 1000 true", "1s 1 2500 1000 true", "1.0025s 2 300 300 true", "1.5s 1 2500 1000 true"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if i := s.Info(); i.Requests != 6 || i.Interests != 13 || i.Objects != 3 || i.Chunks != 6 || i.Bytes != 3824 || i.TopShare != 0.5 || i.Span != 1500*time.Millisecond {
		t.Errorf("%+v", i)
	}
	// With a rate, the order is the file's.
	if first := requests(t, open(t, Catalog{}, Workload{File: file, Rate: new(5.0)}, 1), 1)[0]; first.Object != 2 {
		t.Errorf("%+v", first)
	}
}

// accessLog has 12 clients, each of which asks for one object that only it asks for.
func accessLog() string {
	var b strings.Builder
	b.WriteString("198.51.100.99 alice.example.org broke off\n")
	for i := range 240 {
		fmt.Fprintf(&b, "198.51.100.%d - - [01/Mar/2024:10:%02d:%02d +0000] \"GET /%d HTTP/1.1\" 206 %d\n", i%12, i/60, i%60, i%12, 1+i/12)
	}
	return b.String()
}

func TestClientsKeepToOneConsumer(t *testing.T) {
	file, seen := testenv.Write(t, "trace", accessLog()), map[string]bool{}
	for _, arrivals := range []string{"trace", "poisson", "uniform", "sequential"} {
		s := open(t, Catalog{}, Workload{File: file, Arrivals: arrivals, Users: &Users{At: map[string]string{"r0": "4"}}}, 3)
		for seed := range uint64(4) {
			of, counts := map[uint64]int32{}, make([]int, 3)
			for _, r := range requests(t, s, seed) {
				if consumer, known := of[r.Object]; known && consumer != r.Consumer || r.Size != 20 {
					t.Fatalf("%s: %+v", arrivals, r)
				}
				of[r.Object] = r.Consumer
				counts[r.Consumer]++
			}
			if seen[fmt.Sprint(of)] = true; !slices.Equal(counts, []int{160, 40, 40}) {
				t.Errorf("%s: requests by consumer are %v", arrivals, counts)
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("4 seeds place the clients in %d ways", len(seen))
	}
}

func TestAClientNamedAfterAConsumerOrItsRouterStaysThere(t *testing.T) {
	// An object's size is one more than the consumer that must ask for it.
	file := testenv.Write(t, "trace", "time,client,object,size\n1,consumer-r2,a,3\n2,consumer-r2,b,3\n3,r0,c,1\n4,consumer-r1,d,2\n5,r2,e,3\n")
	for _, arrivals := range []string{"trace", "poisson", "sequential"} {
		s := open(t, Catalog{}, Workload{File: file, Arrivals: arrivals}, 3)
		for seed := range uint64(5) {
			all := requests(t, s, seed)
			if n := count(all, func(r Request) bool { return int64(r.Consumer)+1 == r.Size }); n != 5 || len(all) != 5 {
				t.Errorf("%s, seed %d: %d of 5 requests are at their consumer: %+v", arrivals, seed, n, all)
			}
		}
	}
}

func TestNothingNamesAClient(t *testing.T) {
	for _, w := range []Workload{
		{File: testenv.Write(t, "trace", accessLog())},
		{File: testenv.Write(t, "trace", "198.51.100.1,alice,1\n198.51.100.2,bob,2\n"), TraceFormat: TraceFormat{Header: new(true), Columns: Columns{Client: "1", Object: "3"}}},
		{File: testenv.Write(t, "trace", "user,id\nalice\n"+strings.Repeat("bob,1\n", 30))},
	} {
		s := open(t, Catalog{}, w, 2)
		if text := strings.Join(s.Info().Notes, "\n"); strings.Contains(text, "198.51") || strings.Contains(text, "alice") || !strings.Contains(text, "clients") {
			t.Errorf("notes: %s", text)
		}
	}
	d, err := Describe(t.Context(), testenv.Write(t, "trace", accessLog()), TraceFormat{})
	if err != nil || !strings.Contains(d.String(), `line 1, "* * broke off"`) || d.Clients != 12 {
		t.Errorf("%v, %v", d, err)
	}
}

func TestSkippedLinesAreAllowedUpToAShare(t *testing.T) {
	file := func(bad int) string {
		return testenv.Write(t, "trace", strings.Repeat("7\n", 100-bad)+strings.Repeat("oops\n", bad))
	}
	if notes := open(t, Catalog{}, Workload{File: file(5)}, 1).Info().Notes; !strings.Contains(notes[1], `skipped 5 of its lines; the first, line 96, "oops"`) {
		t.Errorf("%q", notes)
	}
	_, err := Open(t.Context(), Catalog{}, Workload{File: file(6)}, "", consumers(1), nil)
	testenv.Refused(t, err, `:95: 6 of 100 lines`, "max_skipped")
	w := Workload{File: file(6), TraceFormat: TraceFormat{MaxSkipped: share(0.06)}}
	if n := open(t, Catalog{}, w, 1).Info().Requests; n != 94 {
		t.Errorf("%d requests", n)
	}
}

func TestSourcesShareATraceAcrossGoroutines(t *testing.T) {
	path, traces := testenv.Write(t, "trace", accessLog()), new(Traces)
	defer traces.Close()
	run := func(arrivals string) []Request {
		s, err := Open(t.Context(), Catalog{}, Workload{File: filepath.Base(path), Arrivals: arrivals}, filepath.Dir(path), consumers(3), traces)
		if err != nil {
			t.Error(err)
			return nil
		}
		return requests(t, s, 1)
	}
	want := run("trace")
	if err := os.Remove(path); err != nil {
		t.Fatal(err)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if !slices.Equal(run("trace"), want) || len(run("sequential")) != 240 {
				t.Error("other requests")
			}
		})
	}
	group.Wait()
}

func TestDigestIsOfTheRequestsAndNotTheFile(t *testing.T) {
	digest := func(text string) string {
		return open(t, Catalog{}, Workload{File: testenv.Write(t, "trace", text)}, 1).Info().Digest
	}
	if digest("1\n2\n1\n") != digest("\ufeffid\r\nx\r\ny\r\nx") || digest("1\n2\n1\n") == digest("1\n2\n2\n") {
		t.Error("the digest follows something else")
	}
}

func TestReadingATraceCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Describe(ctx, testenv.Write(t, "trace", "1\n"), TraceFormat{}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

// The published misses hold only if the order and the sizes of the requests are the file's.
func TestReplayGivesThePublishedMissesOfLRU(t *testing.T) {
	for _, c := range []struct {
		file, arrivals string
		unit           int64
		misses         [3]int
	}{
		{"cloudPhysicsIO.txt", "poisson", 1, [3]int{99411, 95370, 94816}},
		{"cloudPhysicsIO.oracleGeneral.bin", "trace", 1 << 20, [3]int{93374, 81722, 71704}},
		{"cloudPhysicsIO.oracleGeneral.bin", "sequential", 1 << 20, [3]int{93374, 81722, 71704}},
	} {
		all := requests(t, open(t, Catalog{}, Workload{File: public(t, c.file), Arrivals: c.arrivals}, 1), 1)
		for i, size := range []int64{128, 512, 1024} {
			if got := lruMisses(all, size*c.unit, c.unit > 1); got != c.misses[i] {
				t.Errorf("%s at %d: %d misses, want %d", c.file, size, got, c.misses[i])
			}
		}
	}
}

func TestATraceIsStreamed(t *testing.T) {
	replay := func(lines int) uint64 {
		var text []byte
		for i := range lines {
			text = fmt.Appendln(text, i, i*7%1000, 500)
		}
		w := Workload{File: testenv.Write(t, "trace", string(text))}
		return allocated(func() {
			st, n := open(t, Catalog{}, w, 3).Stream(1), 0
			for r := new(Request); st.Next(r); n++ {
				if r.Object != uint64(n%1000+1) {
					t.Fatalf("request %d is %+v", n, r)
				}
			}
			if n != lines {
				t.Errorf("%d of %d requests: %v", n, lines, st.Err())
			}
		})
	}
	if short, long := replay(200_000), replay(600_000); long > short+300_000 {
		t.Errorf("three times the requests take %d bytes instead of %d", long, short)
	}
}
