package trace

import (
	"bytes"
)

func clfLog() logFormat {
	places := [fields]string{
		Object: "the URL", Time: "[date]", Size: "bytes sent", Client: "the address", Method: "the request", Status: "the code", Host: "the virtual host if any",
	}
	return logFormat{clf, "Common or Combined Log Format", layout{places, []string{"ident", "user", "referrer", "agent and any further fields"}}, parseCLF}
}

// parseCLF reads `client ident user [time] "method url protocol" status size`, with anything after
// it, and with the virtual host before it, as Debian's Apache writes.
func parseCLF(line []byte, r *row) bool {
	who, rest, _ := bytes.Cut(line, []byte(" ["))
	when, rest, _ := bytes.Cut(rest, []byte("] "))
	rest, found := bytes.CutPrefix(bytes.TrimLeft(rest, " "), []byte(`"`))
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
	method, url, found := splitRequestLine(rest[:end])
	*r = row{Object: url, Time: when, Size: answer[1], Client: front[0], Method: method, Status: answer[0]}
	if _, port, _ := bytes.Cut(front[0], []byte(":")); n == 4 && digits(port) {
		r[Client], r[Host] = front[1], front[0][:len(front[0])-len(port)]
	}
	return found
}
