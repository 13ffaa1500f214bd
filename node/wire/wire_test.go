package wire

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/cachenet/cachenet/policy"
)

// specInterest is /p/obj/seg=1 with nonce 01020304 and a lifetime of 4000 ms.
const specInterest = "0517070b08017008036f626a3201010a04010203040c020fa0"

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func decode(frame []byte) (Packet, Stamp, error) {
	var p Packet
	stamp, err := Decode(frame, &p, new(Raw))
	return p, stamp, err
}

func TestInterestIsAsTheSpecificationHasIt(t *testing.T) {
	want, name := unhex(t, specInterest), unhex(t, "08017008036f626a320101")
	if got := AppendInterest(nil, name, &Packet{Nonce: 0x01020304, LifetimeMS: 4000}); !bytes.Equal(got, want) {
		t.Errorf("encoded %x, want %x", got, want)
	}
	p, _, err := decode(want)
	if err != nil || p.Kind != Interest || p.Nonce != 0x01020304 || p.LifetimeMS != 4000 || !bytes.Equal(p.Raw.Name, name) || p.Chunk.Index != 2 || !p.Outside() {
		t.Errorf("decoded %+v, %v", p, err)
	}
}

func TestDataIsSignedWithDigestSha256(t *testing.T) {
	// Name /a, an empty MetaInfo, Content "hi", SignatureInfo of type 0.
	signed := unhex(t, "0703080161"+"1400"+"15026869"+"16031b0100")
	digest := sha256.Sum256(signed)
	want := append(append(append([]byte{6, byte(len(signed) + 34)}, signed...), 23, 32), digest[:]...)
	got := AppendData(nil, unhex(t, "080161"), []byte("hi"), 0, 0)
	if !bytes.Equal(got, want) {
		t.Fatalf("encoded %x, want %x", got, want)
	}
	if p, _, err := decode(got); err != nil || !p.Raw.Intact() {
		t.Errorf("the signature does not verify: %v", err)
	}
	got[bytes.Index(got, []byte("hi"))] = 'H'
	if p, _, _ := decode(got); p.Raw.Intact() {
		t.Error("altered content verifies")
	}
}

func TestAFrameCarriesAllThatTheSimulatorPasses(t *testing.T) {
	var encoder Encoder
	rapid.Check(t, func(t *rapid.T) {
		sent := Packet{
			Kind:  rapid.SampledFrom([]Kind{Interest, Data, Nack}).Draw(t, "kind"),
			Chunk: policy.Chunk{Object: rapid.Uint64Range(0, 1e18-1).Draw(t, "object"), Index: rapid.Uint32Range(1, 1<<32-1).Draw(t, "index")},
			Token: rapid.Uint64().Draw(t, "token"), Size: rapid.Int64Range(0, 1<<50).Draw(t, "size"), Last: rapid.Uint32().Draw(t, "last"),
			Producer: rapid.Uint16().Draw(t, "producer"), Hops: rapid.Uint16().Draw(t, "hops"), Caches: rapid.Uint16().Draw(t, "caches"),
			Flags: Flags(rapid.Uint8().Draw(t, "flags")) & (travelling | Marked | NoCache), Outages: rapid.Uint8().Draw(t, "outages"), Share: rapid.Float64Range(0, 1).Draw(t, "share"),
			Owner: 7, Value: rapid.Float64Range(0.5, 1e9).Draw(t, "value"),
		}
		switch sent.Kind {
		case Data:
			sent.Server, sent.Outcome = rapid.Int32().Draw(t, "server"), Outcome(rapid.IntRange(0, 2).Draw(t, "outcome"))
		case Nack:
			sent.Reason = NoRoute
			fallthrough
		case Interest:
			sent.Nonce, sent.LifetimeMS, sent.Rank = rapid.Uint32().Draw(t, "nonce"), rapid.Uint32().Draw(t, "lifetime"), rapid.Uint32().Draw(t, "rank")
		}
		stamp := Stamp{Run: 3, Due: 5 * time.Hour}
		frame := encoder.AppendFrame(nil, &sent, stamp)
		got, gotStamp, err := decode(frame)
		if err != nil || gotStamp != stamp {
			t.Fatalf("stamp %v, error %v", gotStamp, err)
		}
		if payload := int(min(sent.Size, MaxPayload)); sent.Kind == Data && (len(got.Raw.Content) != payload || len(frame) > payload+Overhead || !got.Raw.Intact()) {
			t.Fatalf("a frame of %d bytes holds %d, want %d, intact", len(frame), len(got.Raw.Content), payload)
		}
		if relayed := encoder.AppendFrame(nil, &got, stamp); !bytes.Equal(relayed, frame) {
			t.Fatalf("relayed as %x, came as %x", relayed, frame)
		}
		if got.Raw = nil; got != sent {
			t.Fatalf("got  %+v\nsent %+v", got, sent)
		}
	})
}

func TestMalformedPacketsAreRefused(t *testing.T) {
	for name, frame := range map[string]string{
		"empty":                     "",
		"cut off":                   specInterest[:len(specInterest)-2],
		"trailing bytes":            specInterest + "00",
		"no name":                   "05060a0401020304",
		"empty name":                "050807000a0401020304",
		"short nonce":               "050907030801610a020102",
		"unknown critical element":  "050707030801611f00",
		"data without a signature":  "060907030801611502" + "6869",
		"huge length":               "05ffffffffffffffffff",
		"unknown critical header":   "641f" + "fd038500" + "5019" + specInterest,
		"second of two fragments":   "6421" + "520101" + "530102" + "5019" + specInterest,
		"component of type 0":       "05050703000161",
		"nack that holds no packet": "6404fd032000",
	} {
		if _, _, err := decode(unhex(t, frame)); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	if p, _, err := decode(unhex(t, "641f"+"fd03bc00"+"5019"+specInterest)); err != nil || p.Kind != Interest {
		t.Errorf("a header that may be ignored: %v", err)
	}
}

func TestRelayingAllocatesNothing(t *testing.T) {
	var encoder Encoder
	var p Packet
	var raw Raw
	out := make([]byte, 0, 2000)
	for _, kind := range []Kind{Interest, Data} {
		frame := encoder.AppendFrame(nil, &Packet{Kind: kind, Chunk: policy.Chunk{Object: 9, Index: 1}, Size: 1024, Value: 1}, Stamp{})
		if n := testing.AllocsPerRun(100, func() {
			stamp, _ := Decode(frame, &p, &raw)
			encoder.AppendFrame(out, &p, stamp)
		}); n != 0 {
			t.Errorf("kind %d: %v allocations", kind, n)
		}
	}
}

// Whatever decodes must cross a link, within the size that rings allow for, and decode alike.
func FuzzDecode(f *testing.F) {
	var encoder Encoder
	f.Add(unhex(f, specInterest))
	f.Add(unhex(f, "050c070308016121001200220105"))
	f.Add(AppendData(nil, unhex(f, "080161320100"), []byte("hi"), 1000, 3))
	f.Add(AppendIdle(nil, Stamp{Run: 1}))
	for _, kind := range []Kind{Interest, Data, Nack} {
		f.Add(encoder.AppendFrame(nil, &Packet{Kind: kind, Chunk: policy.Chunk{Object: 9, Index: 300}, Size: 20, Value: 1}, Stamp{Run: 1}))
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		p, stamp, err := decode(frame)
		if err != nil || p.Kind == 0 {
			return
		}
		relayed := encoder.AppendFrame(nil, &p, stamp)
		if len(relayed) > len(p.Raw.Bytes)+Overhead {
			t.Fatalf("%d bytes grew to %d", len(p.Raw.Bytes), len(relayed))
		}
		again, _, err := decode(relayed)
		if err != nil && len(p.Raw.Bytes) > MaxPacket-10 { // a nonce was added, for which there is no room
			return
		}
		if err != nil || again.Kind != p.Kind || again.Chunk != p.Chunk || again.Nonce != p.Nonce || !bytes.Equal(again.Raw.Name, p.Raw.Name) {
			t.Fatalf("%+v became %+v, %v", p, again, err)
		}
	})
}
