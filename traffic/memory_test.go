package traffic

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

// allocated is the bytes that f allocates in all, which bounds what it holds at once.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAHugeCatalogueTakesLittleMemory(t *testing.T) {
	if n := allocated(func() {
		s := open(t, Catalog{Objects: n64(1e8)}, Workload{}, 20)
		requests(t, s, 1)
		yardstickOf(t, s, "che", 1e6, false)
		s.Top(1e6, false)
	}); n > 40<<20 {
		t.Errorf("%d bytes", n)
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
