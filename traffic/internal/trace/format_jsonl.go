package trace

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
)

// jsonDepth bounds the parts of a dotted path, and jsonKeys the paths that are taken from the sample.
const jsonDepth, jsonKeys = 6, 1000

// fitsJSONLines leaves a file of one object that holds a list of objects to foreignText: that is a
// document, such as a HAR file, and not a log.
func fitsJSONLines(sample []textfile.Ahead) bool {
	if lines := withoutComments(sample); len(lines) == 0 || len(lines) == 1 && bytes.Contains(lines[0].Text, []byte("[{")) ||
		bytes.HasPrefix(bytes.TrimSpace(lines[0].Text), []byte("[")) {
		return false
	}
	return enoughParse(sample, func(line []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(line), []byte("{")) && json.Valid(line) })
}

// webKeys lists the keys of Caddy, Cloudflare and nginx for a field, the surest first. They come
// before a table's headings: Caddy's user_id, for one, is not its client.
func webKeys(field int) []string {
	return strings.Fields([fields]string{
		Object: "request.uri ClientRequestURI request_uri request ClientRequestPath",
		Time:   "EdgeStartTimestamp msec time_iso8601 time_local",
		Size:   "EdgeResponseBodyBytes EdgeResponseBytes body_bytes_sent",
		Client: "request.client_ip request.remote_ip request.remote_addr ClientIP remote_addr",
	}[field])
}

// walkJSON visits each value of an object under its dotted path. It goes into the inner objects that
// enter accepts, and reports whether text is an object.
func walkJSON(text []byte, prefix string, enter func(prefix string) bool, visit func(path string, value json.RawMessage)) bool {
	var object map[string]json.RawMessage
	if json.Unmarshal(text, &object) != nil || object == nil {
		return false
	}
	for key, value := range object {
		if value[0] != '{' {
			visit(prefix+key, value)
		} else if inner := prefix + key + "."; enter(inner) {
			walkJSON(value, inner, enter, visit)
		}
	}
	return true
}

// jsonCell gives a value as a table's cell would hold it. Numbers keep every digit, and a list of
// one value, as Caddy writes a header, is that value.
func jsonCell(value json.RawMessage) []byte {
	var list []json.RawMessage
	if value[0] == '[' && json.Unmarshal(value, &list) == nil && len(list) == 1 {
		value = list[0]
	}
	var text string
	switch {
	case string(value) == "null":
		return nil
	case value[0] == '"' && bytes.IndexByte(value, '\\') < 0:
		return bytes.TrimSpace(value[1 : len(value)-1])
	case value[0] == '"' && json.Unmarshal(value, &text) == nil:
		return []byte(strings.TrimSpace(text))
	}
	return value
}

// jsonSheet lays the first lines out as a table, whose headings are their dotted paths.
func jsonSheet(lines *textfile.Lines) *sheet {
	var objects []map[string]string
	paths := map[string]bool{}
	for _, line := range lines.Peek(shapeLines) {
		object := map[string]string{}
		shallow := func(prefix string) bool { return strings.Count(prefix, ".") < jsonDepth }
		if walkJSON(line.Text, "", shallow, func(path string, value json.RawMessage) { object[path] = string(jsonCell(value)) }) && len(paths) < jsonKeys {
			objects = append(objects, object)
			for path := range object {
				paths[path] = true
			}
		}
	}
	t := &sheet{Table: &textfile.Table{Lines: lines, Header: slices.Sorted(maps.Keys(paths))}, width: len(paths), log: true, keyed: true}
	for _, object := range objects {
		cells := make([]string, t.width)
		for i, path := range t.Header {
			cells[i] = object[path]
		}
		t.rows = append(t.rows, cells)
	}
	return t
}

// readJSONLines reads one JSON object a line.
func (s *scanner) readJSONLines(lines *textfile.Lines) error {
	const malformed = unreadable("is no JSON object (nginx needs escape=json in its log_format)")
	t := jsonSheet(lines)
	if t.width == 0 {
		return s.eachLine(lines, func([]byte) error { return malformed })
	}
	c, err := s.chooseColumns(t)
	if err != nil {
		return err
	}
	// Caddy writes its other messages to the same log, and a failed request twice.
	logger, others := -1, 0
	if t.Header[c.of[Object]] == "request.uri" {
		logger = slices.Index(t.Header, "logger")
	}
	places, prefixes := map[string]int{}, map[string]bool{}
	for _, i := range append(c.of[:], c.date, logger) {
		if i >= 0 {
			places[t.Header[i]] = i
			for end, char := range t.Header[i] {
				if char == '.' {
					prefixes[t.Header[i][:end+1]] = true
				}
			}
		}
	}
	s.Log = s.has[Status] || slices.Contains(webKeys(Object), t.Header[c.of[Object]])
	withPort := s.has[Client] && t.Header[c.of[Client]] == "request.remote_addr"
	cells := make([][]byte, t.width)
	var r row
	err = s.eachLine(lines, func(line []byte) error {
		clear(cells)
		if !walkJSON(line, "", func(prefix string) bool { return prefixes[prefix] }, func(path string, value json.RawMessage) {
			if i, wanted := places[path]; wanted {
				cells[i] = jsonCell(value)
			}
		}) {
			return malformed
		}
		if logger >= 0 && (cells[c.of[Object]] == nil || bytes.HasPrefix(cells[logger], []byte("http.")) && !bytes.HasPrefix(cells[logger], []byte("http.log.access"))) {
			others++
			return nil
		}
		c.fill(&r, cells)
		if withPort {
			if address, _, err := net.SplitHostPort(string(r[Client])); err == nil {
				r[Client] = []byte(address)
			}
		}
		if s.has[Method] && s.methods != nil && mangled(r[Method]) {
			return unreadable("has a method that is no word such as GET")
		}
		return s.take(&r, lines.Line())
	})
	if others > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("left out %d of Caddy's messages that are not part of its access log", others))
	}
	return err
}

// mangled reports whether text cannot be the name of a method, so that it is not just another one.
func mangled(method []byte) bool {
	return bytes.HasSuffix(method, []byte(".")) || bytes.ContainsFunc(method, func(c rune) bool { return c <= ' ' || c > '~' })
}
