package textfile

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func rows(t *Table) (all [][]string) {
	for cells, ok := t.Next(); ok; cells, ok = t.Next() {
		all = append(all, Strings(cells))
	}
	return all
}

func tableOf(text string) *Table {
	return NewTable(NewLines("file", strings.NewReader(text)), func(cells []string) bool { return Fold(cells[0]) == "from" })
}

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	want := [][]string{{"a", "b c", "1,5"}, {"d", `e"f`, "2"}}
	for _, text := range []string{
		"from,to,delay\na,b c,\"1,5\"\nd,\"e\"\"f\",2\n",
		"From;To;Delay\na;b c;1,5\nd;e\"f;2",
		"sep=;\nFROM;TO;DELAY;;\na;b c;1,5;;\n;;;;\nd;e\"f;2;;\n",
		"From\n\nfrom\tto\tdelay\na\tb c\t1,5\n\nd\te\"f\t2\n",
		"# from to delay\na  \"b c\"\t1,5\n# a comment\nd e\"f 2\n",
		"from | to | delay\n a | b c | 1,5\n d | e\"f | 2\n",
	} {
		table := tableOf(text)
		if got := rows(table); !slices.EqualFunc(got, want, slices.Equal) || table.Column("weight", "Delay") != 2 || table.Err() != nil {
			t.Errorf("%q gives %q under %q", text, got, table.Header)
		}
	}
}

func TestAQuoteRunsOnOnlyIfItIsClosed(t *testing.T) {
	table := tableOf("a,\"two\nlines\"\nb,\"stray\nc,\"d\"\n")
	if got := rows(table); !slices.EqualFunc(got, [][]string{{"a", "two\nlines"}, {"b", `"stray`}, {"c", "d"}}, slices.Equal) || table.Line() != 4 {
		t.Errorf("%q", got)
	}
}

func TestDecimalPoint(t *testing.T) {
	for _, c := range []struct {
		separator  byte
		cell, want string
	}{
		{',', "2.5", "2.5"}, {',', "2,5 ms", "2.5 ms"}, {',', "0,125", "0.125"}, {';', "1,500", "1.500"},
		{',', "1,500", ""}, {';', "1.000,5", ""}, {';', "1,2,3", ""},
	} {
		if got, ok := (&Table{Separator: c.separator}).DecimalPoint(c.cell); ok != (c.want != "") || ok && got != c.want {
			t.Errorf("%q among %c gives %q, %v", c.cell, c.separator, got, ok)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"a,b\r\n\xe9;\"c\nd\"", "\xff\xfea\x00\r\x00\n\x00", "\ufeffsep=;\n# from;to\n1;2\x1a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, _, err := Decode("file", raw)
		if err != nil {
			return
		}
		if !utf8.Valid(text) || bytes.ContainsRune(text, '\r') {
			t.Fatalf("decoded to %q", text)
		}
		if file, err := New("file", bytes.NewReader(raw)); err == nil && file.Compression == "" {
			if streamed, _ := io.ReadAll(file.Text()); !bytes.Equal(streamed, text) {
				t.Fatalf("streamed as %q and decoded to %q", streamed, text)
			}
		}
		rows(tableOf(string(text)))
	})
}

// FuzzCells reads back what encoding/csv writes.
func FuzzCells(f *testing.F) {
	f.Add("a,b", `say "hi"`)
	f.Fuzz(func(t *testing.T, first, second string) {
		want := []string{"x", strings.TrimSpace(first), strings.TrimSpace(second), "y"}
		var b bytes.Buffer
		if strings.ContainsAny(first+second, "\r\n") || csv.NewWriter(&b).WriteAll([][]string{want}) != nil {
			return
		}
		if got := (&Table{Separator: ','}).Cells(bytes.TrimSuffix(b.Bytes(), []byte("\n"))); !slices.Equal(got, want) {
			t.Fatalf("%q is read as %q", b.String(), got)
		}
	})
}
