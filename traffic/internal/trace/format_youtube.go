package trace

import (
	"bytes"
)

func youTubeLog() logFormat {
	places := [fields]string{Object: "column 5", Time: "column 1", Client: "column 3"}
	return logFormat{youtube, "the UMass YouTube format", layout{places, []string{"column 2", "column 4", "column 6"}}, parseYouTube}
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
