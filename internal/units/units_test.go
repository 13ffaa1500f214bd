package units

import (
	"encoding"
	"testing"
	"time"
)

type text interface {
	encoding.TextMarshaler
	encoding.TextUnmarshaler
}

func TestReadAndWrite(t *testing.T) {
	for _, c := range []struct {
		value   text
		in, out string // out is empty where the text must be refused
	}{
		{new(Duration), "10 ms", "10ms"}, {new(Duration), "100min", "1h40m0s"}, {new(Duration), "250us", "250us"},
		{new(Duration), "10", ""}, {new(Duration), "-1s", ""}, {new(Duration), "1,5ms", ""},
		{new(Size), "1KiB", "1KiB"}, {new(Size), "0.5 MB", "500KB"}, {new(Size), "1001", "1001B"},
		{new(Size), "1,000", ""}, {new(Size), "1e400", ""}, {new(Size), "3 apples", ""},
		{new(Rate), "1244Mbit/s", "1.244Gbps"}, {new(Rate), "unlimited", "unlimited"},
		{new(Rate), "1Gb/s", "1Gbps"}, {new(Rate), "64 kb/s", "64Kbps"}, {new(Rate), "2Mbits/s", "2Mbps"}, {new(Rate), "1GB/s", ""},
		{new(Rate), "10MBps", ""}, {new(Rate), "100", ""}, {new(Rate), "0Mbps", ""},
		{new(Fraction), "0.07", "7%"}, {new(Fraction), "0.15%", "0.15%"}, {new(Fraction), "5", ""},
	} {
		err := c.value.UnmarshalText([]byte(c.in))
		if (err != nil) != (c.out == "") {
			t.Errorf("%T %q: error %v", c.value, c.in, err)
		}
		if got, _ := c.value.MarshalText(); err == nil && string(got) != c.out {
			t.Errorf("%T %q is written %q, want %q", c.value, c.in, got, c.out)
		}
	}
}

func TestDaysAreRead(t *testing.T) {
	for text, hours := range map[string]float64{"1d": 24, "1.5d": 36, "2d12h": 60, "d": -1, "1h2d": -1, "1d-1h": -1, "1days": -1, "999999d": -1} {
		var d Duration
		if err := d.UnmarshalText([]byte(text)); (err != nil) != (hours < 0) || err == nil && time.Duration(d).Hours() != hours {
			t.Errorf("%s is read as %v (%v)", text, d, err)
		}
	}
}
