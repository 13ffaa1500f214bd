package textfile

import (
	"bytes"
	"io"
	"path/filepath"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/cachenet/cachenet/internal/badinput"
)

const byteOrderMark = "\xef\xbb\xbf"

// Text returns the file as UTF-8 with \n for every line end and no byte-order mark. A byte that
// is not UTF-8 is read as Windows-1252.
func (f *File) Text() io.Reader {
	head, _ := f.raw.Peek(headSize) // a failure comes again on reading
	var r io.Reader = f.raw
	if wide := wideEncoding(head); wide != nil {
		r = wide.NewDecoder().Reader(r)
	}
	return transform.NewReader(r, &f.cleaner)
}

// Legacy reports whether Text has read any byte as Windows-1252 so far.
func (f *File) Legacy() bool { return f.cleaner.legacy }

// LegacyNote returns the note for the user about a file for which Legacy is true.
func LegacyNote(name string) string {
	return filepath.Base(name) + " is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8"
}

// Decode is Text for a small file in memory. The note is empty unless a code page was assumed.
func Decode(name string, raw []byte) (text []byte, note string, err error) {
	if wide := wideEncoding(raw); wide != nil {
		if raw, err = wide.NewDecoder().Bytes(raw); err != nil {
			return nil, "", badinput.Line(name, 0, "cannot be decoded (%w); save it as UTF-8", err)
		}
	}
	var c cleaner
	if text, _, err = transform.Bytes(&c, raw); err != nil {
		return nil, "", err
	}
	if bytes.IndexByte(text, 0) >= 0 {
		return nil, "", badinput.Line(name, 0, "is not a text file; save it as UTF-8 text")
	}
	if c.legacy {
		note = LegacyNote(name)
	}
	return text, note, nil
}

// wideEncoding recognises UTF-32 by its mark, and UTF-16 by its mark or by the zero bytes of
// ASCII text. It returns nil for anything else.
func wideEncoding(head []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")):
		return little
	case bytes.HasPrefix(head, []byte("\xfe\xff")):
		return big
	}
	var first, second int
	pairs := min(len(head), 4096) / 2
	for i := range pairs {
		switch a, b := head[2*i], head[2*i+1]; {
		case a == 0 && b == 0:
			return nil
		case a == 0:
			first++
		case b == 0:
			second++
		}
	}
	switch {
	case second*5 > pairs && second > 4*first:
		return little
	case first*5 > pairs && first > 4*second:
		return big
	}
	return nil
}

// Binary reports whether a file that begins with head is not text in any encoding that Text reads.
func Binary(head []byte) bool {
	if wide := wideEncoding(head); wide != nil {
		head, _ = wide.NewDecoder().Bytes(head)
	}
	controls := 0
	for _, b := range head {
		if b < '\t' {
			controls++
		}
	}
	return controls*20 > len(head)
}

// cleaner is the last step of Text. It converts line ends and Windows-1252 bytes, and drops the DOS
// end-of-file mark. It drops byte-order marks anywhere, since files may have been concatenated.
type cleaner struct {
	legacy, afterReturn bool
}

func (c *cleaner) Reset() { *c = cleaner{} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		plain, room := 0, src[read:min(len(src), read+len(dst)-written)]
		for plain < len(room) && (room[plain]-' ' < 0x80-' ' || room[plain] == '\n' && !c.afterReturn) {
			plain++
		}
		if plain > 0 {
			copy(dst[written:], room[:plain])
			written, read, c.afterReturn = written+plain, read+plain, false
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			r, c.legacy = charmap.Windows1252.DecodeByte(src[read]), true
		}
		switch {
		case r == '\r':
			dst[written] = '\n'
			written++
		case r != '\n' && r != 0x1a && string(src[read:read+size]) != byteOrderMark:
			written += utf8.EncodeRune(dst[written:], r)
		}
		read, c.afterReturn = read+size, r == '\r'
	}
	return written, read, nil
}
