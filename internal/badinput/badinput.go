// Package badinput marks errors that are caused by the user's input, and that the user can fix. The
// command line exits with status 2 on them.
package badinput

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Error is a mistake in a scenario, a file or a command line.
type Error struct {
	// Place is "file:line:column", or as much of it as is known.
	Place string
	// Key is the scenario key at fault, such as "topology.links[2].delay". The scenario
	// reader fills Place from it.
	Key string
	Err error
}

func (e *Error) Error() string {
	var b strings.Builder
	for _, part := range []string{e.Place, e.Key} {
		if part != "" {
			b.WriteString(part + ": ")
		}
	}
	return b.String() + e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }

// Errorf reports a mistake that has no place of its own.
func Errorf(format string, args ...any) error {
	return &Error{Err: fmt.Errorf(format, args...)}
}

// Key reports a mistake in the value of a scenario key.
func Key(key, format string, args ...any) error {
	return &Error{Key: key, Err: fmt.Errorf(format, args...)}
}

// Line reports a mistake in a file. Line 0 stands for the file as a whole.
func Line(file string, line int, format string, args ...any) error {
	if line > 0 {
		file = fmt.Sprintf("%s:%d", file, line)
	}
	return &Error{Place: file, Err: fmt.Errorf(format, args...)}
}

// Is reports whether err is, or wraps, a mistake of the user's.
func Is(err error) bool {
	var e *Error
	return errors.As(err, &e)
}

// Unknown returns the message for a name that is not valid. It suggests the closest valid name, or
// lists the valid ones: `unknown policy "lec"; did you mean "lce"?`.
func Unknown(what, name string, valid []string) string {
	const listed = 30
	head := fmt.Sprintf("unknown %s %q", what, name)
	best, limit := "", max(2, len(name)/3)+1
	for _, v := range valid {
		if len(name) > len(v)+limit {
			continue
		}
		if d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(v)); d < min(limit, len(v)) {
			best, limit = v, d
		}
	}
	switch {
	case len(valid) == 0:
		return head + "; there are none"
	case best != "" && len(valid) > listed:
		return fmt.Sprintf("%s; did you mean %q?", head, best)
	case best != "":
		return fmt.Sprintf("%s; did you mean %q? The choices are %s", head, best, strings.Join(valid, ", "))
	case len(valid) > listed:
		return fmt.Sprintf("%s; use one of %s and %d more", head, strings.Join(valid[:listed], ", "), len(valid)-listed)
	}
	return fmt.Sprintf("%s; use one of %s", head, strings.Join(valid, ", "))
}
