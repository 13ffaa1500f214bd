package format

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/cachenet/cachenet/internal/textfile"
)

// decodeDeclared applies the code page that an XML file declares, unless it has been saved again as UTF-8.
func decodeDeclared(raw []byte) []byte {
	if !bytes.HasPrefix(raw, []byte("<?xml")) || utf8.Valid(raw) {
		return raw
	}
	declared := regexp.MustCompile(`^[^>]*encoding\s*=\s*["']([^"']+)`).FindSubmatch(raw[:min(len(raw), 200)])
	if declared == nil {
		return raw
	}
	// A declared UTF encoding is ignored, because textfile.Decode detects those from the content.
	if page, err := htmlindex.Get(string(declared[1])); err == nil && !strings.Contains(textfile.Fold(string(declared[1])), "utf") {
		if text, err := page.NewDecoder().Bytes(raw); err == nil {
			return text
		}
	}
	return raw
}

// element is an open XML element, with the data found in it so far.
type element struct {
	xml.StartElement
	line int
	text []byte
	data []attribute
}

func (e *element) is(name string) bool { return strings.EqualFold(e.Name.Local, name) }

func (e *element) attr(name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}

// newXMLDecoder reads text that is already UTF-8, whatever it declares.
func newXMLDecoder(text []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return decoder
}

func (d *draft) xmlError(line int, err error) error {
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return d.errorf(syntax.Line, "the XML is broken or cut off (%.200s); mend it, or export the file again", syntax.Msg)
	}
	return d.errorf(line, "%w; export the file again as XML 1.0", err)
}

// xmlRoot returns the name of the first element in lower case, or "" if the file is not XML. The
// element itself may be broken, which its reader reports.
func xmlRoot(s *sample) string {
	if !strings.HasPrefix(s.head, "<") {
		return ""
	}
	for _, tag := range regexp.MustCompile(`(?s)<!--.*?-->|<(?:[\w.-]+:)?(\w+)`).FindAllSubmatch(s.text[:min(len(s.text), 1<<16)], 100) {
		if tag[1] != nil {
			return strings.ToLower(string(tag[1]))
		}
	}
	return ""
}
