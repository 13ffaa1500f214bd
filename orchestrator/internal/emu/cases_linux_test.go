package emu_test

// These tests repeat over veth some cases in which requests time out or fail.

import (
	"fmt"
	"testing"

	"github.com/cachenet/cachenet/internal/testenv"
)

func TestLateDataIsUsed(t *testing.T) {
	shaped(t, func(t *testing.T, backend string) {
		// The round trip of 124 ms is longer than the time-out.
		run := oneLink(t, backend, "delay: 62ms", "catalog.objects=1000000000",
			"workload={alpha: 0, arrivals: constant, rate: 50, requests: 20, timeout: 100ms, retries: 10}")
		if s := run.Summary; s.ProducerHits != 20 || s.Retransmissions == 0 {
			t.Errorf("%+v", s.Outcomes)
		}
	})
}

func TestEveryChunkOfAFailedRequestCounts(t *testing.T) {
	// The first request fills the cache with its ten chunks. The others come in an outage.
	trace := testenv.Write(t, "trace.csv", "time,id,size\n0,held,10000\n2,held,10000\n2.01,other,10000\n2.02,third,10000\n")
	shaped(t, func(t *testing.T, backend string) {
		s := oneLink(t, backend, "delay: 1ms", "policies=[lce]", "catalog.chunk=1KB", "events=[{at: 1900ms, link: [a, b], state: down}]",
			fmt.Sprintf("workload={file: %q, warmup: 1, window: 5, timeout: 200ms, retries: 2}", trace)).Summary
		if s.Interests != 30 || s.CacheHits != 10 || s.Failed != 20 || s.FailedRequests != 2 {
			t.Errorf("%+v", s.Outcomes)
		}
	})
}
