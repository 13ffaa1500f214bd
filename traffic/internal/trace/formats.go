package trace

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/textfile"
)

const (
	ids           = "ids"
	webcachesim   = "webcachesim"
	csv           = "csv"
	tsv           = "tsv"
	table         = "table"
	clf           = "clf"
	squid         = "squid"
	youtube       = "youtube"
	oracleGeneral = "oraclegeneral"
)

// sampleLines is how many lines decide the format.
const sampleLines = 200

// Formats lists the values of Options.Format.
func Formats() []string {
	return []string{ids, webcachesim, csv, tsv, table, clf, squid, youtube, oracleGeneral}
}

// read detects the format, unless it is stated, and reads every request.
func (s *scanner) read(file *textfile.File) error {
	s.Format = s.options.Format
	head, err := file.Raw().Peek(64 << 10)
	switch {
	case err != nil && err != io.EOF:
		return err
	case len(head) > 262 && string(head[257:262]) == "ustar" && textfile.Binary(head[:257]):
		return badinput.Line(s.name, 0, "is a tar archive; unpack it, and name one of its files")
	case s.Format == oracleGeneral || s.Format == "" && looksOracleGeneral(head):
		s.Format = oracleGeneral
		return s.readOracleGeneral(file.Raw())
	case textfile.Binary(head):
		return badinput.Line(s.name, 0, "is not text, and not read as %s records; the formats are %s", oracleGeneral, strings.Join(Formats(), ", "))
	}
	lines := textfile.NewLines(s.name, file.Text())
	sample := slices.DeleteFunc(lines.Peek(sampleLines), textfile.Ahead.Comment)
	if why := notATrace(sample); why != "" && s.Format == "" {
		return badinput.Line(s.name, 0, "%s", why)
	}
	for _, log := range logFormats() {
		if s.Format == log.name || s.Format == "" && log.fits(sample) {
			s.Format, s.Log = log.name, true
			return s.readLog(lines, log)
		}
	}
	return s.readTable(lines)
}

// notATrace recognises text files that are often mistaken for traces, and says what they are.
// Without this check each of their lines would be read as an id.
func notATrace(sample []textfile.Ahead) (why string) {
	if len(sample) == 0 {
		return ""
	}
	first := strings.ToLower(string(bytes.TrimSpace(sample[0].Text)))
	begins := func(with ...string) bool {
		return slices.ContainsFunc(with, func(w string) bool { return strings.HasPrefix(first, w) })
	}
	switch {
	case begins(`{"`, `{ "`, "[{") || first == "{" || first == "[":
		return "is JSON; save the requests as CSV, or as one id a line"
	case begins("<!doctype", "<html", "<?xml"):
		return "is HTML or XML; if it was downloaded, check that the address gives the file itself"
	case begins("version https://git-lfs"):
		return "is a pointer of Git LFS; get the file itself with git lfs pull"
	}
	return ""
}

// logFormat is a format of one request a line, whose fields are in fixed places.
type logFormat struct {
	name, what string
	gives      []int
	parse      func(line []byte, r *row) bool
}

func logFormats() []logFormat {
	all := []int{Object, Time, Size, Client, Method}
	return []logFormat{
		{clf, "Common or Combined Log Format", all, parseCLF},
		{squid, "Squid's native log format", all, parseSquid},
		{youtube, "the UMass YouTube format", []int{Object, Time, Client}, parseYouTube},
	}
}

// fits reports whether at least a third of the sample parses. The threshold is low so that a
// damaged log is reported as a damaged log, not read as another format.
func (f logFormat) fits(sample []textfile.Ahead) bool {
	parsed := 0
	for _, line := range sample {
		if f.parse(line.Text, new(row)) {
			parsed++
		}
	}
	return parsed > 0 && 3*parsed >= len(sample)
}

func (s *scanner) readLog(lines *textfile.Lines, f logFormat) error {
	if err := s.gives(f.gives...); err != nil {
		return err
	}
	var r row
	var malformed error = unreadable("is not in " + f.what)
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		err := malformed
		if f.parse(line, &r) {
			err = s.take(&r, lines.Line())
		}
		if err != nil {
			if err = s.skip(err, lines.Line(), line); err != nil {
				return err
			}
		}
	}
	return lines.Err()
}

// words fills into with the first words of text, and returns how many there were.
func words(text []byte, into [][]byte) (n int) {
	for i := 0; i < len(text) && n < len(into); i++ {
		start := i
		for i < len(text) && text[i] != ' ' && text[i] != '\t' {
			i++
		}
		if i > start {
			into[n], n = text[start:i], n+1
		}
	}
	return n
}
