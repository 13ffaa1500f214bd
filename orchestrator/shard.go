package orchestrator

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Shard is a fixed share of a scenario's runs: every Count-th, from the Index-th on. Index
// counts from 1. The zero Shard is all runs.
type Shard struct{ Index, Count int }

// ParseShard reads a shard written I/N.
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(i)
	count, errCount := strconv.Atoi(n)
	if s := (Shard{index, count}); errIndex == nil && errCount == nil && s.valid() {
		return s, nil
	}
	return Shard{}, badShard(text)
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

// Holds reports whether the run at a place in [report.Results.Planned] is in the shard.
func (s Shard) Holds(run int) bool { return s.Count == 0 || run%s.Count == s.Index-1 }

func (s Shard) valid() bool { return 1 <= s.Index && s.Index <= s.Count }

func badShard(text string) error {
	return badinput.Errorf("%q is not a shard; write I/N with I from 1 to N, as in 2/8", text)
}
