package trace

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// unreadable is why a line is skipped. It never quotes the line.
type unreadable string

func (u unreadable) Error() string { return string(u) }

// skip counts the line if err says that it is unreadable, and returns any other error.
func (s *scanner) skip(err error, line int, cells ...[]byte) error {
	var reason unreadable
	if !errors.As(err, &reason) {
		return err
	}
	if s.Skipped++; s.Skipped == 1 {
		s.FirstSkipped = Skip{line, string(reason), masked(bytes.Join(cells, []byte(" "))), s.Format != ids && s.Format != webcachesim}
	}
	return s.ctx.Err()
}

// masked shortens a line and hides IP addresses, host names and mail addresses.
func masked(line []byte) string {
	const shown = 120
	address := regexp.MustCompile(`(?i)[\w@-]+(\.[\w@-]+)+|([0-9a-f]*:){4,}[\w.]*|[0-9a-f:]*::[\w:.]*`)
	text := address.ReplaceAllStringFunc(string(line[:min(len(line), 4*shown)]), func(word string) string {
		if _, err := strconv.ParseFloat(word, 64); err == nil {
			return word
		}
		return "*"
	})
	if len(text) > shown {
		text = strings.ToValidUTF8(text[:shown], "") + "..."
	}
	return text
}
