package plain

import (
	"math"
	"strings"
	"testing"
)

func TestTexts(t *testing.T) {
	for _, c := range [][2]string{
		{Fixed(1234567.891, 1), "1,234,567.9"}, {Fixed(-0.004, 2), "0.00"}, {Fixed(-999.5, 1), "-999.5"}, {Fixed(math.NaN(), 1), Gap},
		{Number(2.5), "2.5"}, {Number(1000), "1,000"}, {Number(0.012345), "0.0123"}, {Exact(math.Inf(1)), ""},
		{Count(1, "policy"), "1 policy"}, {Count(2, "policy"), "2 policies"},
		{List([]string{"a", "b", "c"}, 3), "a, b and c"}, {List([]string{"a", "b", "c"}, 1), "a and 2 more"},
		{Slug("../Hit ratio: C:\\x"), "hit-ratio-c-x"}, {Text("北京\n\x1b\u202e\xff"), `北京\n\x1b\u202e` + "\uFFFD"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	var b strings.Builder
	if err := WriteCSV(&b, [][]string{{"=1+1", "-2.5", "-2+3", "@SUM(A1)", " +A1", "a;=1", "\t=1", "a=b"}}); err != nil {
		t.Fatal(err)
	}
	if want := `'=1+1,-2.5,'-2+3,'@SUM(A1),' +A1,a;'=1,\t=1,a=b` + "\n"; b.String() != want {
		t.Errorf("got %q, want %q", b.String(), want)
	}
}
