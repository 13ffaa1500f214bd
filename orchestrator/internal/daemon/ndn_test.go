package daemon

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/node/wire"
)

func TestNamesAsTheSpecificationWritesThem(t *testing.T) {
	digest := strings.Repeat("ab", 32)
	for uri, want := range map[string]string{
		"/":                       "",
		"/p/obj/seg=1":            "08017008036f626a320101",
		"/a%20b%3D/.../....":      "08046120623d080008012e",
		"/32=metadata/v=256":      "20086d6574616461746136020100",
		"/sha256digest=" + digest: "0120" + digest,
	} {
		name, err := parseName(uri)
		if got := hex.EncodeToString(name); err != nil || got != want || URI(name) != uri {
			t.Errorf("%s gives %s, %v and %s; want %s", uri, got, err, URI(name), want)
		}
	}
	for _, uri := range []string{"p", "/seg=x", "/0=a", "/x=y", "/%zz", "/..", "/sha256digest=ab", "/" + strings.Repeat("x", 70000)} {
		if _, err := parseName(uri); !badinput.Is(err) {
			t.Errorf("%.20s gives %v", uri, err)
		}
	}
}

func TestEveryNameSurvivesItsURI(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var name []byte
		for range rapid.IntRange(0, 4).Draw(t, "components") {
			typ := rapid.SampledFrom([]int{1, 8, 32, 50, 54, 65535}).Draw(t, "type")
			name = wire.AppendElement(name, typ, rapid.SliceOfN(rapid.Byte(), 0, 4).Draw(t, "value"))
		}
		if back, err := parseName(URI(name)); err != nil || !bytes.Equal(back, name) {
			t.Fatalf("%x is written %s, and read as %x, %v", name, URI(name), back, err)
		}
	})
}

func TestStreamIsCutAlikeHoweverItArrives(t *testing.T) {
	small, large := wire.AppendElement(nil, 5, nil), wire.AppendElement(nil, 6, make([]byte, wire.MaxPacket))
	sent := bytes.Join([][]byte{small, large, wire.AppendElement(nil, 6, make([]byte, 65000)), small, large[:100]}, nil)
	for _, in := range []io.Reader{bytes.NewReader(sent), iotest.OneByteReader(bytes.NewReader(sent))} {
		stream := newStream(in)
		for i, want := range []struct {
			element []byte
			err     error
		}{{small, nil}, {large, nil}, {nil, wire.ErrMalformed}, {small, nil}, {nil, wire.ErrMalformed}, {nil, io.EOF}} {
			if element, err := stream.Next(); !bytes.Equal(element, want.element) || !errors.Is(err, want.err) {
				t.Fatalf("element %d has %d bytes and %v, want %d and %v", i, len(element), err, len(want.element), want.err)
			}
		}
	}
}
