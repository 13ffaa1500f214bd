// Package textfile reads input files that may be compressed, saved by Windows, or exported from a
// spreadsheet. A fault in a file's content is reported as a badinput error that names the file.
package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/cachenet/cachenet/internal/badinput"
)

// headSize is how much of a file is looked at to tell its encoding and layout.
const headSize = 64 << 10

// A compressed file states how much memory its decoder needs, and is refused beyond these limits.
// The highest level of xz needs 64 MiB, and zstd needs 2 GiB only with --long=31.
const (
	maxXZDictionary = 256 << 20
	maxZstdWindow   = 2 << 30
)

// File is a file being read from start to end, through either Raw or Text.
type File struct {
	// Compression is gzip, zstd, xz, bzip2 or empty.
	Compression string

	raw     *bufio.Reader
	cleaner cleaner
	closers []io.Closer
}

// Open opens a file and decompresses it, detecting the compression from the content. Reading a
// compressed file that is cut off or damaged ends in an error, never in io.EOF.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, badinput.Line(path, 0, "%w; check the path", fs.ErrNotExist)
	} else if err != nil {
		return nil, badinput.Line(path, 0, "cannot be opened: %w", errors.Unwrap(err))
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, badinput.Line(path, 0, "is a folder; name a file")
	}
	f, err := New(path, file)
	if err != nil {
		file.Close()
		return nil, err
	}
	f.closers = append(f.closers, file)
	return f, nil
}

// New is Open for content that the caller has opened and will close.
func New(name string, content io.Reader) (*File, error) {
	f := &File{raw: bufio.NewReaderSize(&stickyReader{name: name, r: content}, headSize)}
	head, err := f.raw.Peek(10)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var plain io.Reader
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		f.Compression = "gzip"
		plain, err = gzip.NewReader(f.raw)
	case isZstd(head):
		f.Compression = "zstd"
		var d *zstd.Decoder
		if d, err = zstd.NewReader(f.raw, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow)); err == nil {
			plain, f.closers = d, append(f.closers, d.IOReadCloser())
		}
	case bytes.HasPrefix(head, []byte("\xfd7zX")):
		f.Compression = "xz"
		plain, err = newXZ(f.raw)
	case isBzip2(head):
		f.Compression = "bzip2"
		plain, err = bzip2.NewReader(f.raw), nil
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return nil, badinput.Line(name, 0, "is a zip archive or a spreadsheet's own format; unpack it, or save it as CSV")
	case unreadArchive(head) != "":
		return nil, badinput.Line(name, 0, "is compressed with %s, which is not read; unpack it, or compress it with gzip, zstd, xz or bzip2", unreadArchive(head))
	default:
		return f, nil
	}
	g := &stickyReader{name: name, compression: f.Compression, r: plain}
	if err != nil {
		return nil, g.explain(err)
	}
	f.raw = bufio.NewReaderSize(g, headSize)
	return f, nil
}

// unreadArchive names the program that wrote a known kind of archive that is not read, or returns "".
func unreadArchive(head []byte) string {
	for signature, program := range map[string]string{
		"\x04\x22\x4d\x18": "lz4", "7z\xbc\xaf\x27\x1c": "7-Zip", "Rar!\x1a\x07": "RAR", "\x1f\x9d\x90": "compress (.Z)", "LZIP\x01": "lzip",
	} {
		if bytes.HasPrefix(head, []byte(signature)) {
			return program
		}
	}
	return ""
}

// isZstd also accepts a skippable frame, with which parallel compressors begin.
func isZstd(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")) ||
		len(head) >= 4 && head[0]&0xf0 == 0x50 && string(head[1:4]) == "\x2a\x4d\x18"
}

// isBzip2 looks as far as the first block's mark, since a line of text may begin with "BZh".
func isBzip2(head []byte) bool {
	return len(head) >= 4 && string(head[:3]) == "BZh" &&
		(bytes.HasPrefix([]byte("1AY&SY"), head[4:]) || bytes.HasPrefix([]byte("\x17\x72\x45\x38\x50\x90"), head[4:]))
}

// Raw returns the bytes of the file, uncompressed. Up to 64 KiB can be peeked at.
func (f *File) Raw() *bufio.Reader { return f.raw }

// Close releases the file.
func (f *File) Close() error {
	var err error
	for _, c := range f.closers {
		err = errors.Join(err, c.Close())
	}
	return err
}

// ReadFile returns the text of a file that holds at most limit bytes once uncompressed. The note
// is as for Decode.
func ReadFile(path string, limit int64) (text []byte, note string, err error) {
	f, err := Open(path)
	if err != nil {
		return nil, "", err
	}
	defer f.Close()
	raw, err := io.ReadAll(io.LimitReader(f.raw, limit+1))
	if err != nil {
		return nil, "", err
	}
	if int64(len(raw)) > limit {
		return nil, "", badinput.Line(path, 0, "holds more than the limit of %d bytes; check that it is the right file", limit)
	}
	return Decode(path, raw)
}

// stickyReader explains a reader's error and returns it on every later Read, so that a Peek cannot
// swallow it.
type stickyReader struct {
	name, compression string
	r                 io.Reader
	err               error
}

func (g *stickyReader) Read(p []byte) (n int, err error) {
	if g.err == nil {
		if n, g.err = g.r.Read(p); g.err != nil && g.err != io.EOF { //nolint:errorlint // a wrapped EOF is a cut, not the end
			g.err = g.explain(g.err)
		}
	}
	return n, g.err
}

func (g *stickyReader) explain(err error) error {
	var tooLarge *lzma.ErrDictSize
	switch {
	case badinput.Is(err):
		return err
	case errors.As(err, &tooLarge):
		return badinput.Line(g.name, 0, "needs an xz dictionary larger than the limit of %d MiB; unpack it, or compress it again at a usual level", maxXZDictionary>>20)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return badinput.Line(g.name, 0, "is damaged, or needs a zstd window larger than the limit of %d GiB; unpack it, or compress it again at a usual level", maxZstdWindow>>30)
	case g.compression == "":
		return fmt.Errorf("reading %s: %w", g.name, err)
	}
	// The cause is kept as text: some readers take a wrapped unexpected EOF for an end.
	return badinput.Line(g.name, 0, "the %s data is cut off or damaged (%s); get a whole copy of the file", g.compression, err.Error())
}

// xzReader checks that the stream ends with its footer, because the decoder accepts a file that is
// cut off between two blocks.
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
	// DictCap is a limit. The decoder allocates what the file states.
	x.plain, err = xz.ReaderConfig{DictCap: maxXZDictionary}.NewReader(bufio.NewReader(io.TeeReader(r, &x.last)))
	return x, err
}

func (x *xzReader) Read(p []byte) (int, error) {
	n, err := x.plain.Read(p)
	if err == io.EOF && string(x.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
