package results

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
)

// largestReadAgain is the size of the largest faulty file that is read whole, to find the line of the fault.
const largestReadAgain = 100 << 20

// Read is the function [Read], but it holds one run at a time and adds each to the spool.
func (s *Spool) Read(dirOrFile string) (*Results, error) {
	path := resultsPath(dirOrFile)
	info, err := os.Stat(path)
	if s == nil || err != nil || !info.Mode().IsRegular() {
		return Read(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return Read(path)
	}
	defer file.Close()
	text := bufio.NewReaderSize(file, 1<<20)
	if first, _ := text.Peek(1); string(first) != "{" { // It may have a byte-order mark.
		return Read(path)
	}
	r := new(Results)
	if err = s.stream(json.NewDecoder(text), r); err != nil && info.Size() <= largestReadAgain {
		return Read(path)
	}
	return checked(path, r, err, func(int64) int { return 0 })
}

func (s *Spool) stream(d *json.Decoder, r *Results) error {
	if _, err := d.Token(); err != nil {
		return err
	}
	for d.More() {
		key, err := d.Token()
		if err != nil {
			return err
		}
		if key == "runs" {
			err = s.streamRuns(d, r)
		} else {
			var value json.RawMessage
			if err = d.Decode(&value); err == nil {
				name, _ := json.Marshal(key) // A string cannot fail.
				err = json.Unmarshal(fmt.Appendf(nil, "{%s:%s}", name, value), r)
			}
		}
		if err != nil {
			return err
		}
	}
	if _, err := d.Token(); err != nil {
		return fmt.Errorf("the file is cut short (%w)", err)
	}
	if _, err := d.Token(); err != io.EOF {
		return fmt.Errorf("the file goes on after the results, at byte %d", d.InputOffset())
	}
	return nil
}

func (s *Spool) streamRuns(d *json.Decoder, r *Results) error {
	if opening, err := d.Token(); err != nil || opening == nil {
		return err
	} else if opening != json.Delim('[') {
		return fmt.Errorf("runs is not a list, at byte %d", d.InputOffset())
	}
	for r.Runs = []Run{}; d.More(); {
		var run Run
		if err := d.Decode(&run); err != nil {
			return fmt.Errorf("runs[%d] is damaged (%w)", len(r.Runs), err)
		}
		if err := run.restore(); err != nil {
			return fmt.Errorf("runs[%d].%w", len(r.Runs), err)
		}
		s.Add(&run)
		r.Runs = append(r.Runs, run)
	}
	if _, err := d.Token(); err != nil {
		return fmt.Errorf("the file is cut short (%w)", err)
	}
	return nil
}
