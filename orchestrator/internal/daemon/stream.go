package daemon

import (
	"bufio"
	"errors"
	"io"

	"github.com/cachenet/cachenet/node/wire"
)

const (
	maxFrame = wire.MaxPacket + wire.Overhead
	// An element of up to maxSkipped bytes is taken for a packet that is too large, and skipped.
	// A longer one is taken for no packet at all.
	maxSkipped = 1 << 20
)

// Stream cuts what an application sends into elements.
type Stream struct {
	in *bufio.Reader
	// lost is set when there is no telling where the next element starts.
	lost bool
}

// newStream reads from r.
func newStream(r io.Reader) *Stream { return &Stream{in: bufio.NewReaderSize(r, 64<<10)} }

// Next returns an element, which is valid until the next call. After wire.ErrMalformed it may be
// called again; any other error is the end.
func (s *Stream) Next() ([]byte, error) {
	if s.lost {
		return nil, io.EOF
	}
	for want := 2; ; want++ {
		start, err := s.in.Peek(want)
		if err != nil {
			return nil, s.cutShort(len(start) > 0, err)
		}
		if _, length, n := wire.Header(start); n > 0 {
			return s.take(n, length)
		}
	}
}

func (s *Stream) take(header int, length uint64) ([]byte, error) {
	if s.lost = length > maxSkipped; s.lost {
		return nil, wire.ErrMalformed
	}
	size := header + int(length)
	element, _ := s.in.Peek(min(size, maxFrame)) // Discard meets the same end
	if _, err := s.in.Discard(size); err != nil {
		return nil, s.cutShort(true, err)
	}
	if size > maxFrame {
		return nil, wire.ErrMalformed
	}
	return element, nil
}

// cutShort counts half a packet as a malformed one.
func (s *Stream) cutShort(begun bool, err error) error {
	if s.lost = true; begun && errors.Is(err, io.EOF) {
		return wire.ErrMalformed
	}
	return err
}
