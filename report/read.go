package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Version is the version of results.json that this package writes, and the newest that it reads.
const Version = 1

// Read reads a results.json, or the one in a folder. It refuses a file that is damaged, is not
// cachenet's, or is of a newer version.
func Read(dirOrFile string) (*Results, error) {
	path := dirOrFile
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, resultsFile)
	}
	text, err := os.ReadFile(path)
	var failure *fs.PathError
	if errors.As(err, &failure) {
		return nil, badinput.Line(path, 0, "%v; name a folder that `cachenet run` wrote, or its %s", failure.Err, resultsFile)
	} else if err != nil {
		return nil, err
	}
	return decode(path, text)
}

func decode(path string, text []byte) (*Results, error) {
	const foreign = "not cachenet's results; name a folder that `cachenet run` wrote, or its " + resultsFile
	if trimmed := bytes.TrimSpace(text); len(trimmed) == 0 {
		return nil, badinput.Line(path, 0, "the file is empty; run the scenario again")
	} else if trimmed[0] != '{' {
		return nil, badinput.Line(path, 0, foreign)
	}
	line := func(offset int64) int { return 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n")) }

	// A wrong type does not stop the decoder, so the version of a newer format is still read.
	r := new(Results)
	err := json.Unmarshal(text, r)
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
		err = r.check()
	}
	if err != nil {
		return nil, badinput.Line(path, 0, "%v; restore the file or run the scenario again", err)
	}
	return r, nil
}
