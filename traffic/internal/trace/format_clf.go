package trace

import (
	"bytes"
)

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
