// Package console prints the output of commands: tables and JSON to standard output, and messages
// and progress to standard error.
package console

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"

	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// Console is a process's two output streams.
type Console struct {
	// Out is standard output. Its errors need no checking, because OutErr keeps the first.
	Out io.Writer

	out *checked
	err io.Writer
	// width is how wide standard error is at present. It is nil if that is not a terminal.
	width func() int
	color bool
}

// New uses colour only on a terminal, and never if NO_COLOR is set.
func New(stdout, stderr *os.File) *Console {
	out := &checked{w: stdout}
	c := &Console{Out: out, out: out, err: stderr}
	if fd := int(stderr.Fd()); term.IsTerminal(fd) && os.Getenv("TERM") != "dumb" {
		c.color = os.Getenv("NO_COLOR") == "" && understandsEscapes(stderr)
		c.width = func() int {
			if width, _, err := term.GetSize(fd); err == nil && width > 0 {
				return width
			}
			return 80
		}
	}
	return c
}

// OutErr is the first error in writing to standard output.
func (c *Console) OutErr() error { return c.out.err }

type checked struct {
	w   io.Writer
	err error
}

func (c *checked) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	if c.err == nil {
		c.err = err
	}
	return n, err
}

// Printf writes to standard output.
func (c *Console) Printf(format string, args ...any) { fmt.Fprintf(c.Out, format, args...) }

// Table writes rows to standard output, in columns. It measures text as a terminal shows it, where a
// Chinese character is two places wide. A row's last cell may be as long as it likes.
func (c *Console) Table(rows [][]string) {
	var widths []int
	for _, row := range rows {
		for i := range len(row) - 1 {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], uniseg.StringWidth(plain(row[i])))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if line.WriteString(plain(cell)); i < len(row)-1 {
				line.WriteString(strings.Repeat(" ", 2+widths[i]-uniseg.StringWidth(plain(cell))))
			}
		}
		fmt.Fprintln(c.Out, line.String())
	}
}

// JSON writes a value to standard output.
func (c *Console) JSON(value any) error {
	encoder := json.NewEncoder(c.Out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// Say writes a line to standard error.
func (c *Console) Say(format string, args ...any) {
	fmt.Fprintln(c.err, plain(fmt.Sprintf(format, args...)))
}

// Note says something that helps in reading the results.
func (c *Console) Note(format string, args ...any) {
	c.tagged(36, "note", fmt.Sprintf(format, args...))
}

// Warn says something that puts the results in doubt.
func (c *Console) Warn(format string, args ...any) {
	c.tagged(33, "warning", fmt.Sprintf(format, args...))
}

// Error says why the program stops.
func (c *Console) Error(program, message string) { c.tagged(31, program, message) }

func (c *Console) tagged(color int, tag, text string) {
	if c.color {
		tag = fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", color, tag)
	}
	fmt.Fprintf(c.err, "%s: %s\n", tag, plain(text))
}

// plain replaces control characters, so that a name read from a file cannot send escape sequences.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Count gives "1 run" or "3 runs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Span formats an estimated duration coarsely, as in "40 s" or "3 min".
func Span(d time.Duration) string {
	switch s := int64(max(d, time.Second).Round(time.Second) / time.Second); {
	case s < 100:
		return fmt.Sprintf("%d s", s)
	case s < 100*60:
		return fmt.Sprintf("%d min", (s+30)/60)
	case s < 72*3600:
		return fmt.Sprintf("%.1f h", d.Hours())
	}
	return fmt.Sprintf("%.0f days", d.Hours()/24)
}
