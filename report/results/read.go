package results

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Version is the version of results.json that this package writes, and the newest that it reads.
const Version = 1

// FileName is the name of the results in an output folder.
const FileName = "results.json"

// Read reads a results.json, or the one in a folder. It refuses a file that is damaged, is not
// cachenet's, is of a newer version, or holds an impossible value such as a negative count.
func Read(dirOrFile string) (*Results, error) {
	path := resultsPath(dirOrFile)
	text, err := os.ReadFile(path)
	var failure *fs.PathError
	if errors.As(err, &failure) {
		return nil, badinput.Line(path, 0, "%v; name a folder that `cachenet run` wrote, or its %s", failure.Err, FileName)
	} else if err != nil {
		return nil, err
	}
	return decode(path, withoutBOM(text))
}

func resultsPath(dirOrFile string) string {
	if info, err := os.Stat(dirOrFile); err == nil && info.IsDir() {
		return filepath.Join(dirOrFile, FileName)
	}
	return dirOrFile
}

// DecodeRun reads one run from JSON, as an unfinished output folder stores it. It checks the run's
// values and fills in newer fields, as [Read] does.
func DecodeRun(text []byte) (*Run, error) {
	run := new(Run)
	if err := json.Unmarshal(withoutBOM(text), run); err != nil {
		return nil, err
	}
	if err := run.restore(); err != nil {
		return nil, err
	}
	return run, nil
}

// withoutBOM drops the byte-order mark that Windows editors add, and converts UTF-16 that has one.
func withoutBOM(text []byte) []byte {
	if bytes.HasPrefix(text, []byte("{")) {
		return text
	}
	if plain, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text); err == nil {
		return plain
	}
	return text
}

// restore checks the values of a stored run, and derives the fields that the first release lacked.
func (run *Run) restore() error {
	if run.Spooled != nil { // It was restored on its way into the spool.
		return nil
	}
	if err := run.checkValues(); err != nil {
		return err
	}
	if run.Summary.ProducerInterests == 0 {
		for i := range run.Nodes {
			if run.Nodes[i].Role == "producer" {
				run.Summary.ProducerInterests += run.Nodes[i].Interests
			}
		}
	}
	return nil
}

const foreign = "not cachenet's results; name a folder that `cachenet run` wrote, or its " + FileName

func decode(path string, text []byte) (*Results, error) {
	if trimmed := bytes.TrimSpace(text); len(trimmed) == 0 {
		return nil, badinput.Line(path, 0, "the file is empty; run the scenario again")
	} else if trimmed[0] != '{' {
		return nil, badinput.Line(path, 0, foreign)
	}
	line := func(offset int64) int { return 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n")) }

	// A wrong type does not stop the decoder, so the version of a newer format is still read.
	r := new(Results)
	return checked(path, r, json.Unmarshal(text, r), line)
}

// checked returns results that were decoded with the error err, or says what is wrong with them. line turns
// an offset in the file into a line.
func checked(path string, r *Results, err error, line func(offset int64) int) (*Results, error) {
	var syntax *json.SyntaxError
	var mistyped *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return nil, badinput.Line(path, line(syntax.Offset), "the file is damaged (%v); restore it or run the scenario again", err)
	case r.Version < 1 || r.Cachenet == "" && r.Planned == nil && r.Study == nil:
		return nil, badinput.Line(path, 0, foreign)
	case r.Version > Version:
		return nil, badinput.Line(path, 0, "these results are of version %d, and this cachenet reads up to version %d; use a newer cachenet", r.Version, Version)
	case errors.As(err, &mistyped):
		return nil, badinput.Line(path, line(mistyped.Offset), "%s cannot be a JSON %s; restore the file or run the scenario again", mistyped.Field, mistyped.Value)
	case err == nil:
		err = r.Check()
	}
	for i := 0; err == nil && i < len(r.Runs); i++ {
		if err = r.Runs[i].restore(); err != nil {
			err = fmt.Errorf("runs[%d].%w", i, err)
		}
	}
	if err != nil {
		return nil, badinput.Line(path, 0, "%v; restore the file or run the scenario again", err)
	}
	return r, nil
}

// Check returns the first contradiction in the results, such as a run that appears twice or a link
// to a node that does not exist. [Read] and [Merge] call it.
func (r *Results) Check() error {
	for n, network := range r.Networks {
		for l, link := range network.Links {
			if min(link.A, link.B) < 0 || max(link.A, link.B) >= len(network.Nodes) {
				return fmt.Errorf("networks[%d].links[%d] joins nodes %d and %d, but there are %d", n, l, link.A, link.B, len(network.Nodes))
			}
		}
	}
	type identity struct {
		setting, label string
		seed           uint64
	}
	indexes, identities := map[int]bool{}, map[identity]bool{}
	for i := range r.Runs {
		run := &r.Runs[i]
		if err := r.checkRun(run); err != nil {
			return fmt.Errorf("runs[%d]: %w", i, err)
		}
		id := identity{label: cmp.Or(run.Label, run.Policy), seed: run.Seed}
		for _, key := range r.Swept {
			id.setting += string(run.Params[key]) + "\x00"
		}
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
	nodes, links := run.sizes()
	if nodes+links == 0 {
		return nil
	}
	if run.Network < 0 || run.Network >= len(r.Networks) {
		return fmt.Errorf("its network is number %d, but there are %d", run.Network, len(r.Networks))
	}
	if n := r.Networks[run.Network]; nodes != len(n.Nodes) || links != len(n.Links) {
		return fmt.Errorf("it has %d nodes and %d links, but its network has %d and %d", nodes, links, len(n.Nodes), len(n.Links))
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
