package trace

import (
	"bytes"

	"github.com/cachenet/cachenet/internal/textfile"
)

// logFormat is a format of one request a line, whose fields are in fixed places.
type logFormat struct {
	name, what string
	gives      []int
	parse      func(line []byte, r *row) bool
}

func logFormats() []logFormat {
	all := []int{Object, Time, Size, Client, Method}
	return []logFormat{
		{clf, "Common or Combined Log Format", all, parseCLF},
		{squid, "Squid's native log format", all, parseSquid},
		{youtube, "the UMass YouTube format", []int{Object, Time, Client}, parseYouTube},
	}
}

// fits asks for a third of the lines only, so that a damaged log is refused as what it is.
func (f logFormat) fits(sample []textfile.Ahead) bool {
	parsed := 0
	for _, line := range sample {
		if f.parse(line.Text, new(row)) {
			parsed++
		}
	}
	return parsed > 0 && 3*parsed >= len(sample)
}

func (s *scanner) readLog(lines *textfile.Lines, f logFormat) error {
	if err := s.gives(f.gives...); err != nil {
		return err
	}
	var r row
	var malformed error = unreadable("is not in " + f.what)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		err := malformed
		if f.parse(line, &r) {
			err = s.take(&r, lines.Line())
		}
		if err != nil {
			if err = s.skip(err, lines.Line(), line); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}

// words fills into with the first words of text, and returns how many there were.
func words(text []byte, into [][]byte) (n int) {
	for i := 0; i < len(text) && n < len(into); i++ {
		start := i
		for i < len(text) && text[i] != ' ' && text[i] != '\t' {
			i++
		}
		if i > start {
			into[n], n = text[start:i], n+1
		}
	}
	return n
}

// parseCLF reads `client ident user [time] "method url protocol" status size`, with anything after
// it, and with the virtual host before it, as Debian's Apache writes.
func parseCLF(line []byte, r *row) bool {
	who, rest, _ := bytes.Cut(line, []byte(" ["))
	when, rest, found := bytes.Cut(rest, []byte(`] "`))
	if !found {
		return false
	}
	end := 0
	for ; end < len(rest) && rest[end] != '"'; end++ {
		if rest[end] == '\\' {
			end++
		}
	}
	var front [4][]byte
	var answer [2][]byte
	n := words(who, front[:])
	if n == 0 || end >= len(rest) || words(rest[end+1:], answer[:]) < 2 || len(answer[0]) != 3 || !digits(answer[0]) {
		return false
	}
	method, url, found := bytes.Cut(rest[:end], []byte(" "))
	if i := bytes.LastIndex(url, []byte(" HTTP/")); i >= 0 {
		url = url[:i]
	}
	*r = row{Object: url, Time: when, Size: answer[1], Client: front[0], Method: method}
	if _, port, _ := bytes.Cut(front[0], []byte(":")); n == 4 && digits(port) {
		// One path on two hosts is two objects.
		r[Client], r[Object] = front[1], append(bytes.Clone(front[0][:len(front[0])-len(port)]), url...)
	}
	return found
}

// parseSquid reads `time elapsed client result/status size method url ...`.
func parseSquid(line []byte, r *row) bool {
	var w [7][]byte
	if words(line, w[:]) < len(w) || !isNumber(w[0]) || !isNumber(w[1]) {
		return false
	}
	_, status, _ := bytes.Cut(w[3], []byte("/"))
	*r = row{Object: w[6], Time: w[0], Size: w[4], Client: w[2], Method: w[5]}
	return digits(status) && !digits(w[3][:1])
}

// parseYouTube reads `time server client request video content-server`. Every sort of request counts.
func parseYouTube(line []byte, r *row) bool {
	var w [7][]byte
	if n := words(line, w[:]); n < 5 || n > 6 || !isNumber(w[0]) {
		return false
	}
	*r = row{Object: w[4], Time: w[0], Client: w[2]}
	dot := []byte(".")
	return bytes.Count(w[1], dot) == 3 && bytes.Count(w[2], dot) == 3 && w[3][0]-'A' < 26
}
