package report

import (
	"fmt"
	"io/fs"
	"strings"
)

// check finds the contradictions that would make a report wrong. What draws one relies on it.
func (r *Results) check() error {
	for n, network := range r.Networks {
		for l, link := range network.Links {
			if min(link.A, link.B) < 0 || max(link.A, link.B) >= len(network.Nodes) {
				return fmt.Errorf("networks[%d].links[%d] joins nodes %d and %d, but there are %d", n, l, link.A, link.B, len(network.Nodes))
			}
		}
	}
	type identity struct {
		point, label string
		seed         uint64
	}
	indexes, identities := map[int]bool{}, map[identity]bool{}
	for i := range r.Runs {
		run := &r.Runs[i]
		if err := r.checkRun(run); err != nil {
			return fmt.Errorf("runs[%d]: %w", i, err)
		}
		id := identity{run.pointKey(r.Swept), run.name(), run.Seed}
		if indexes[run.Index] || identities[id] {
			return fmt.Errorf("runs[%d] repeats an earlier run, which would count twice", i)
		}
		indexes[run.Index], identities[id] = true, true
	}
	if r.Study != nil {
		return r.Study.check()
	}
	return nil
}

func (r *Results) checkRun(run *Run) error {
	if run.Index < 0 || run.Index >= len(r.Planned) {
		return fmt.Errorf("its index is %d, but %d runs were planned", run.Index, len(r.Planned))
	}
	if len(run.Nodes)+len(run.Links) == 0 {
		return nil
	}
	if run.Network < 0 || run.Network >= len(r.Networks) {
		return fmt.Errorf("its network is number %d, but there are %d", run.Network, len(r.Networks))
	}
	if n := r.Networks[run.Network]; len(run.Nodes) != len(n.Nodes) || len(run.Links) != len(n.Links) {
		return fmt.Errorf("it has %d nodes and %d links, but its network has %d and %d", len(run.Nodes), len(run.Links), len(n.Nodes), len(n.Links))
	}
	return nil
}

func (s *Study) check() error {
	for i, c := range s.Claims {
		if c.Verdict != Holds && c.Verdict != DirectionHolds && c.Verdict != DoesNotHold {
			return fmt.Errorf("study.claims[%d] has the verdict %q, not %q, %q or %q", i, c.Verdict, Holds, DirectionHolds, DoesNotHold)
		}
	}
	for i, p := range s.Parts {
		if !fs.ValidPath(p.Dir) || strings.Contains(p.Dir, `\`) {
			return fmt.Errorf("study.parts[%d].dir is %q, which is not a folder below the study's", i, p.Dir)
		}
	}
	for i, f := range s.Figures {
		for _, series := range f.Series {
			for _, sample := range series.Samples {
				if x, n := sample.X, len(f.Categories); n > 0 && (x < 0 || x >= float64(n) || x != float64(int(x))) {
					return fmt.Errorf("study.figures[%d] has a bar at place %v, but %d categories", i, x, n)
				}
			}
		}
	}
	return nil
}

// name is what the report calls the run's policy.
func (r *Run) name() string {
	if r.Label != "" {
		return r.Label
	}
	return r.Policy
}

// pointKey is the same for the runs that agree on the given swept keys.
func (r *Run) pointKey(keys []string) string {
	var b strings.Builder
	for _, key := range keys {
		b.WriteString(string(r.Params[key]) + "\x00")
	}
	return b.String()
}
