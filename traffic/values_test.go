package traffic

import (
	"encoding"
	"testing"
)

func TestShortForms(t *testing.T) {
	var e, timed Extent
	var p, part Portion
	var gap Interval
	var users Users
	for _, err := range []error{
		e.UnmarshalText([]byte("1e4")), timed.UnmarshalText([]byte("30s")), p.UnmarshalText([]byte("1_250")),
		part.UnmarshalText([]byte("20%")), gap.SetScalar("5s..7s"), users.SetList([]string{"100", "300"}),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if e != (Extent{Requests: 10000}) || timed != (Extent{Time: seconds(30)}) || p.of(1e6) != 1250 || part.of(50) != 10 ||
		gap != (Interval{seconds(5), seconds(7)}) || users.Each != "100..300" {
		t.Error(e, timed, p, part, gap, users)
	}
	for i, err := range []error{e.UnmarshalText([]byte("1.5")), p.UnmarshalText([]byte("120%")), gap.SetScalar("5..7"), users.SetScalar("-1")} {
		if err == nil {
			t.Errorf("mistake %d is accepted", i)
		}
	}
}

func readsBack[T comparable, P interface {
	*T
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}](t *testing.T, text string) {
	var first, second T
	if P(&first).UnmarshalText([]byte(text)) != nil {
		return
	}
	if written, _ := P(&first).MarshalText(); P(&second).UnmarshalText(written) != nil || first != second {
		t.Fatalf("%q is written as %q, which reads as %v", text, written, second)
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"10_000", "30s", "20%", "0.5", "100..300", "5s..7s"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		readsBack[Extent](t, text)
		readsBack[Portion](t, text)
		if least, most, err := parseUsers(text); err == nil && (least < 0 || least > most || most > maxUsers) {
			t.Fatalf("%q is %d to %d users", text, least, most)
		}
		if i := new(Interval); i.SetScalar(text) == nil && min(i.Min, i.Max) < 0 {
			t.Fatalf("%q is %v", text, i)
		}
	})
}
