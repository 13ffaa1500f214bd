package textfile

import (
	"bytes"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/cachenet/cachenet/internal/badinput"
)

const plainText = "id\n1\n2\n"

// archives holds plainText in each compression.
func archives(t testing.TB) map[string][]byte {
	// Go has no bzip2 writer.
	bz, _ := hex.DecodeString("425a68393141592653596ac360200000034900001030000420200030cd00c3414169c5dc914e14241ab0d80800")
	all := map[string][]byte{"bzip2": bz}
	for name, writer := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
		"xz": func(w io.Writer) (io.WriteCloser, error) {
			return xz.WriterConfig{BlockSize: 3, DictCap: 4096}.NewWriter(w)
		},
	} {
		var b bytes.Buffer
		w, err := writer(&b)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := io.WriteString(w, plainText); err != nil || w.Close() != nil {
			t.Fatal(name, err)
		}
		all[name] = b.Bytes()
	}
	return all
}

func readAll(content []byte) (text, compression string, err error) {
	f, err := New("file", bytes.NewReader(content))
	if err != nil {
		return "", "", err
	}
	defer f.Close()
	lines := NewLines("file", f.Text())
	lines.Peek(10)
	var b strings.Builder
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		b.WriteString(string(line) + "\n")
	}
	return b.String(), f.Compression, lines.Err()
}

func TestCompressionIsToldByContent(t *testing.T) {
	for name, content := range archives(t) {
		if text, compression, err := readAll(bytes.Repeat(content, 2)); text != plainText+plainText || compression != name || err != nil {
			t.Errorf("two %s files end to end give %q as %s: %v", name, text, compression, err)
		}
	}
	if text, compression, err := readAll([]byte("BZh9 is an id\n")); text != "BZh9 is an id\n" || compression != "" || err != nil {
		t.Error(text, compression, err)
	}
}

func TestACutOffArchiveIsAnError(t *testing.T) {
	for name, content := range archives(t) {
		twice := bytes.Repeat(content, 2)
		// The first four bytes may be too few to tell that it is an archive.
		for n := 4; n < len(twice); n++ {
			if text, _, err := readAll(twice[:n]); n != len(content) && (!badinput.Is(err) || !strings.Contains(err.Error(), "cut off")) {
				t.Errorf("%d of %d bytes of %s give %q, %v", n, len(twice), name, text, err)
			}
		}
	}
}

func TestEncodingsGiveOneText(t *testing.T) {
	const want = "name,price\nZürich,5 €\n"
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 marked":      unicode.UTF8BOM,
		"UTF-16LE marked":   unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE marked":   unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE unmarked": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE unmarked": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			raw, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			legacy := name == "Windows-1252"
			if text, note, err := Decode("file", raw); string(text) != want || err != nil || (note != "") != legacy || Binary(raw) {
				t.Errorf("%s with %q decodes to %q, %q, %v", name, end, text, note, err)
			}
			f, err := New("file", iotest.OneByteReader(bytes.NewReader(raw)))
			if err != nil {
				t.Fatal(err)
			}
			if text, err := io.ReadAll(f.Text()); string(text) != want || err != nil || f.Legacy() != legacy {
				t.Errorf("%s with %q streams as %q, %v", name, end, text, err)
			}
		}
	}
}

func TestReadFileRefusals(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"long": strings.Repeat("a", 101), "zip": "PK\x03\x04 and so on", "binary": "a\x00\x00\x00b"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{
		"long": "limit of 100 bytes", "zip": "save it as CSV", "binary": "not a text file", "missing": "does not exist", "": "is a folder",
	} {
		if _, _, err := ReadFile(filepath.Join(dir, name), 100); !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
