package scenario

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/tree"
)

// Seeds is the seeds that each policy runs under. The zero Seeds is the seed 1.
type Seeds struct {
	count int
	list  []uint64
}

// Len is the number of seeds.
func (s Seeds) Len() int { return max(s.count, len(s.list), 1) }

// At returns the i-th seed, counted from 0.
func (s Seeds) At(i int) uint64 {
	if s.list != nil {
		return s.list[i]
	}
	return uint64(i + 1)
}

// SetScalar reads a count N, for the seeds 1 to N.
func (s *Seeds) SetScalar(text string) error {
	n, err := bind.Whole(text)
	if err != nil || n < 1 || n > MaxRuns {
		return fmt.Errorf("%.80q is not a count of seeds; write 1 to %d, or the seeds themselves as a list, as in [42]", text, MaxRuns)
	}
	*s = Seeds{count: int(n)}
	return nil
}

// SetList reads the seeds themselves.
func (s *Seeds) SetList(texts []string) error {
	if len(texts) == 0 {
		return errors.New("the list is empty; write a count, or seeds as in [1, 2, 3]")
	}
	*s = Seeds{}
	seen := map[uint64]bool{}
	for _, text := range texts {
		seed, err := bind.Whole(text)
		if err != nil {
			return err
		}
		if seen[seed] {
			return fmt.Errorf("seed %d is listed twice, and would count as two samples; remove one", seed)
		}
		seen[seed], s.list = true, append(s.list, seed)
	}
	return nil
}

// Shorthand writes the seeds 1 to N as a count, and any others as a list.
func (s *Seeds) Shorthand() *tree.Node {
	list, counted := &tree.Node{Kind: tree.List}, true
	for i, seed := range s.list {
		list.Items = append(list.Items, &tree.Node{Text: strconv.FormatUint(seed, 10)})
		counted = counted && seed == uint64(i+1)
	}
	if counted {
		return &tree.Node{Text: strconv.Itoa(s.Len())}
	}
	return list
}
