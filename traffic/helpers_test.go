package traffic

import (
	"fmt"
	"testing"
	"time"

	"github.com/cachenet/cachenet/internal/units"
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

// requests returns all that a source makes under a seed: for loops, consumer by consumer.
func requests(t testing.TB, s *Source, seed uint64) (all []Request) {
	t.Helper()
	if !s.Info().Closed {
		return drain(t, s.Stream(seed))
	}
	for consumer := range s.crowds.least {
		st, _ := s.Loop(seed, consumer)
		all = append(all, drain(t, st)...)
	}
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

func n64(n int64) *int64               { return &n }
func bytesOf(n units.Size) *units.Size { return &n }
func seconds(s float64) units.Duration { return units.Duration(s * float64(time.Second)) }
