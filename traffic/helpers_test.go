package traffic

import (
	"container/list"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/testenv"
)

func consumers(n int) []Consumer {
	list := make([]Consumer, n)
	for i := range list {
		list[i] = Consumer{Name: fmt.Sprint("consumer-r", i), Router: fmt.Sprint("r", i)}
	}
	return list
}

func open(t testing.TB, c Catalog, w Workload, n int) *Source {
	t.Helper()
	traces := new(Traces)
	t.Cleanup(func() { traces.Close() })
	s, err := Open(t.Context(), c, w, "", consumers(n), traces)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func drain(t testing.TB, st *Stream) (all []Request) {
	t.Helper()
	for r := (Request{}); st.Next(&r); {
		all = append(all, r)
	}
	if st.Err() != nil {
		t.Fatal(st.Err())
	}
	return all
}

// requests returns all that a source makes under a seed: in closed loops, the users take turns.
func requests(t testing.TB, s *Source, seed uint64) (all []Request) {
	t.Helper()
	if !s.Info().Closed {
		return drain(t, s.Stream(seed))
	}
	loops := s.Loops(seed)
	for more := true; more; {
		more = false
		for consumer := range s.userRanges.least {
			for range loops.Outstanding(consumer) {
				if r := new(Request); loops.Next(consumer, r) {
					all, more = append(all, *r), true
				}
			}
		}
	}
	testenv.Must(t, loops.Err())
	return all
}

func count(all []Request, is func(Request) bool) (n int) {
	for _, r := range all {
		if is(r) {
			n++
		}
	}
	return n
}

func counted(r Request) bool { return r.Counted }

func n64(n int64) *int64         { return &n }
func bytesOf(n Size) *Size       { return &n }
func seconds(s float64) Duration { return Duration(s * float64(time.Second)) }

func share(f Fraction) *Fraction { return &f }

func public(t testing.TB, name string) string { return testenv.File(t, "data/traces/"+name) }

func boundOf(t testing.TB, s *Source, name string, size int64, inBytes bool) float64 {
	t.Helper()
	found, err := s.Bounds(t.Context(), size, inBytes, true)
	for _, y := range found {
		if y.Name == name {
			return y.HitRatio
		}
	}
	t.Fatalf("no %s among %v (%v)", name, found, err)
	return 0
}

// lruMisses counts the counted misses of a cache of whole objects.
func lruMisses(all []Request, space int64, inBytes bool) (misses int) {
	recent, held := list.New(), map[uint64]*list.Element{}
	for _, r := range all {
		if e := held[r.Object]; e != nil {
			recent.MoveToFront(e)
			continue
		}
		if r.Counted {
			misses++
		}
		if !inBytes {
			r.Size = 1
		}
		held[r.Object] = recent.PushFront(r)
		for space -= r.Size; space < 0; {
			oldest, _ := recent.Remove(recent.Back()).(Request)
			delete(held, oldest.Object)
			space += oldest.Size
		}
	}
	return misses
}

// allocated is the bytes that f allocates in all, which bounds what it holds at once.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
