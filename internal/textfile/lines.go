package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/cachenet/cachenet/internal/badinput"
)

// MaxLine is the longest line that is read, in bytes.
const MaxLine = 1 << 20

// Lines reads text a line at a time without allocating. It passes over blank lines and comments,
// which begin with #.
type Lines struct {
	name   string
	r      *bufio.Reader
	number int
	err    error
}

// NewLines reads text as File.Text and Decode give it. The name is for messages.
func NewLines(name string, text io.Reader) *Lines {
	return &Lines{name: name, r: bufio.NewReaderSize(text, MaxLine+1)}
}

// Next returns the next line, which is valid until the next call. After false, see Err.
func (l *Lines) Next() ([]byte, bool) {
	for {
		if line, ok := l.read(); !ok || !ignored(line) {
			return line, ok
		}
	}
}

// NextOrComment is Next for a format whose comments have a meaning. It passes over nothing.
func (l *Lines) NextOrComment() ([]byte, bool) { return l.read() }

func ignored(line []byte) bool {
	line = bytes.TrimSpace(line)
	return len(line) == 0 || line[0] == '#' && !FormulaError(line)
}

// FormulaError reports whether text begins with a spreadsheet's error value, such as #N/A. Such a
// line is not a comment.
func FormulaError(text []byte) bool {
	if len(text) == 0 || text[0] != '#' {
		return false
	}
	for _, word := range [...]string{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#NV", "#WERT!"} {
		if bytes.HasPrefix(text, []byte(word)) && (len(text) == len(word) || bytes.IndexByte([]byte(",;\t| "), text[len(word)]) >= 0) {
			return true
		}
	}
	return false
}

func (l *Lines) read() (line []byte, ok bool) {
	if l.err != nil {
		return nil, false
	}
	switch line, l.err = l.r.ReadSlice('\n'); {
	case l.err == nil:
		line = line[:len(line)-1]
	case errors.Is(l.err, bufio.ErrBufferFull):
		l.err = badinput.Line(l.name, l.number+1, "the line is longer than the limit of 1 MiB; check that this is the right file")
		return nil, false
	case !errors.Is(l.err, io.EOF) || len(line) == 0:
		return nil, false
	}
	l.number++
	return line, true
}

// Line is the number of the line last read, counted from 1.
func (l *Lines) Line() int { return l.number }

// Err is the failure that ended the reading, if any.
func (l *Lines) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

// Ahead is a line that has not been read yet.
type Ahead struct {
	Line int
	Text []byte
}

// Comment reports whether Next will pass over the line.
func (a Ahead) Comment() bool { return ignored(a.Text) }

// Peek returns copies of up to n of the next lines, comments included and blank lines left out.
// It invalidates the line last returned.
func (l *Lines) Peek(n int) (lines []Ahead) {
	head, err := l.r.Peek(MaxLine)
	if err != nil && !errors.Is(err, io.EOF) && l.err == nil {
		l.err = err
	}
	for number := l.number + 1; len(head) > 0 && len(lines) < n; number++ {
		line, rest, whole := bytes.Cut(head, []byte("\n"))
		if len(bytes.TrimSpace(line)) > 0 && (whole || err != nil || len(lines) == 0) {
			lines = append(lines, Ahead{number, bytes.Clone(line)})
		}
		head = rest
	}
	return lines
}

// SkipComments drops the comments and blank lines that come next, and reports whether there were any.
func (l *Lines) SkipComments() bool {
	before := l.number
	for {
		ahead, last := l.Peek(sampleRows), 0
		for _, line := range ahead {
			if !ignored(line.Text) {
				l.skipThrough(last)
				return l.number > before
			}
			last = line.Line
		}
		if l.skipThrough(last); last == 0 || l.err != nil {
			return l.number > before
		}
	}
}

// skipThrough drops the lines up to and including the one of that number.
func (l *Lines) skipThrough(number int) {
	for ok := true; ok && l.number < number; {
		_, ok = l.read()
	}
}
