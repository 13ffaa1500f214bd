package trace

import (
	"bytes"
)

func squidLog() logFormat {
	places := [fields]string{Object: "column 7", Time: "column 1", Size: "column 5", Client: "column 3", Method: "column 6", Status: "column 4"}
	return logFormat{squid, "Squid's native log format", layout{places, []string{"column 2", "all after column 7"}}, parseSquid}
}

// parseSquid reads `time elapsed client result/status size method url ...`.
func parseSquid(line []byte, r *row) bool {
	var w [7][]byte
	if words(line, w[:]) < len(w) || !isNumber(w[0]) || !isNumber(w[1]) {
		return false
	}
	_, status, _ := bytes.Cut(w[3], []byte("/"))
	*r = row{Object: w[6], Time: w[0], Size: w[4], Client: w[2], Method: w[5], Status: status}
	return digits(status) && !digits(w[3][:1])
}
