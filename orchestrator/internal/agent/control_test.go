package agent

import (
	"reflect"
	"strings"
	"testing"

	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/traffic"
)

func TestMessagesComeWholeHoweverTheyAreCut(t *testing.T) {
	stream := AppendOnFace(Append(nil, KindStatus, nil), KindLocal, 7, []byte("frame"))
	for cut := range len(stream) + 1 {
		var kinds []Kind
		var last []byte
		for left := stream[:cut]; ; {
			kind, body, rest, err := Split(left)
			if err != nil {
				t.Fatal(err)
			}
			if kind == 0 {
				break
			}
			kinds, last, left = append(kinds, kind), body, rest
		}
		if want := min(cut/headerSize, 1) + cut/len(stream); len(kinds) != want {
			t.Fatalf("%d bytes hold %v, want %d messages", cut, kinds, want)
		}
		if len(kinds) == 2 {
			if face, frame := OnFace(last); face != 7 || string(frame) != "frame" {
				t.Errorf("got %q on face %d", frame, face)
			}
		}
	}
}

func TestStrayOutputIsQuoted(t *testing.T) {
	if _, _, _, err := Split([]byte("hello\n")); err == nil || !strings.Contains(err.Error(), "hello") {
		t.Errorf("got %v", err)
	}
}

func survives[T any](t *testing.T, value T) {
	t.Helper()
	if got, err := Decode[T](Encode(&value)); err != nil || !reflect.DeepEqual(*got, value) {
		t.Errorf("%+v became %+v, %v", value, got, err)
	}
}

func TestBodiesSurvive(t *testing.T) {
	survives(t, Status{Started: 1, Pending: 2, Held: 3, Sent: 4, Received: 5})
	survives(t, Holdings{})
	survives(t, node.Change{Routes: &node.Routes{}})
	survives(t, Prepare{Run: 2, Node: node.Config{Name: "r1", Faces: []node.Face{{Delay: 5}}, Routes: node.Routes{Producers: []int32{0}}}})
	request := traffic.Request{At: 1, Object: 2, Size: 3, ChunkSize: 4, Share: 0.5, Rank: 6, Class: 7, Counted: true}
	if body := AppendRequest(nil, &request); len(body) != requestSize || Request(body) != request {
		t.Errorf("%+v became %+v", request, Request(body))
	}
}
