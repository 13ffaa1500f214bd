package report

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"

	"github.com/cachenet/cachenet/internal/atomicfile"
)

// Write writes the results into dir.
func Write(dir string, r *Results, o Options) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	stamped := *r
	stamped.Version = Version
	if err := atomicfile.Write(filepath.Join(dir, resultsFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(stamped) }); err != nil {
		return err
	}
	return o.Validate()
}

// WriteTable writes the comparison of the policies as text.
func (r *Results) WriteTable(w io.Writer) error {
	for _, run := range r.Runs {
		if _, err := io.WriteString(w, run.name()+"\n"); err != nil {
			return err
		}
	}
	return nil
}
