package format

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cachenet/cachenet/topo/internal/graph"
)

func mustParse(t *testing.T, text string) *graph.Graph {
	t.Helper()
	g, _, err := parse("net", []byte(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// links spells out all that a graph states of its links.
func links(g *graph.Graph) string {
	var all []string
	for _, l := range g.Links {
		text := g.Routers[l.A].Name + "-" + g.Routers[l.B].Name
		if l.Delay != nil {
			text += " " + l.Delay.String()
		}
		if l.Rate != nil {
			text += " " + l.Rate.String()
		}
		if l.Loss != nil {
			text += " " + l.Loss.String()
		}
		if l.Queue != nil {
			text += fmt.Sprint(" q", *l.Queue)
		}
		if l.Weight != 0 {
			text += fmt.Sprint(" w", l.Weight)
		}
		if l.Kilometres != 0 {
			text += fmt.Sprint(" ", l.Kilometres, "km")
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

// savings returns a text as several editors save it.
func savings(t *testing.T, text string) map[string][]byte {
	t.Helper()
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	if err != nil {
		t.Fatal(err)
	}
	return map[string][]byte{
		"plain":         []byte(text),
		"Notepad":       []byte("\ufeff" + crlf),
		"UTF-16":        []byte(wide),
		"old Mac":       []byte(strings.ReplaceAll(text, "\n", "\r")),
		"no last break": []byte(strings.TrimSpace(text)),
		"blank lines":   []byte("\n" + strings.ReplaceAll(text, "\n", " \n\n")),
	}
}

func isUsageNote(note string) bool {
	return strings.HasPrefix(note, "router values ") || strings.HasPrefix(note, "link values ")
}

func checkRoundTrip(t *testing.T, g *graph.Graph) {
	t.Helper()
	for _, write := range []func(io.Writer, *graph.Graph) error{WriteGraphML, WriteDOT} {
		var exported bytes.Buffer
		if err := write(&exported, g); err != nil {
			t.Fatal(err)
		}
		back := mustParse(t, exported.String())
		// An export has no word for an unlimited rate. Nothing else may be assumed or left unused.
		back.Notes = slices.DeleteFunc(back.Notes, func(note string) bool {
			return note == "a rate of 0 was read as unlimited" || strings.HasSuffix(note, "check the unit") || isUsageNote(note) && !strings.Contains(note, "not used")
		})
		if back.Name != g.Name || !reflect.DeepEqual(back.Routers, g.Routers) || !reflect.DeepEqual(back.Links, g.Links) || len(back.Notes) > 0 {
			t.Fatalf("exported %q %+v %s\nread back %q %+v %s\nwith notes %q", g.Name, g.Routers, links(g), back.Name, back.Routers, links(back), back.Notes)
		}
	}
}
