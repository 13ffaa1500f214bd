package console

import (
	"strings"
	"testing"
)

func TestTableAlignsWideCharacters(t *testing.T) {
	var out strings.Builder
	(&Console{Out: &out}).Table([][]string{{"Router", "Hits", "Note"}, {"北京", "7", "a long last cell"}, {"Oslo", "12345", "x"}})
	if want := "Router  Hits   Note\n北京    7      a long last cell\nOslo    12345  x\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
