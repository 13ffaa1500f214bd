package textfile

import (
	"bufio"
	"bytes"
	"io"

	"github.com/ulikunitz/xz"
)

// xzReader insists on the stream's footer, because the decoder takes a file that is cut between
// two blocks for a whole one.
type xzReader struct {
	plain io.Reader
	last  lastBytes
}

// lastBytes keeps the last two bytes written that are not padding.
type lastBytes [2]byte

func (l *lastBytes) Write(p []byte) (int, error) {
	tail := bytes.TrimRight(p, "\x00")
	for _, b := range tail[max(0, len(tail)-2):] {
		*l = lastBytes{l[1], b}
	}
	return len(p), nil
}

func newXZ(r io.Reader) (x *xzReader, err error) {
	x = new(xzReader)
	// The dictionary grows to what the file states.
	x.plain, err = xz.ReaderConfig{DictCap: 4096}.NewReader(bufio.NewReader(io.TeeReader(r, &x.last)))
	return x, err
}

func (x *xzReader) Read(p []byte) (int, error) {
	n, err := x.plain.Read(p)
	if err == io.EOF && string(x.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
