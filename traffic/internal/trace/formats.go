package trace

import (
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
	w3c           = "w3c"
	jsonLines     = "jsonl"
	arc           = "arc"
	oracleGeneral = "oraclegeneral"
)

// sampleLines is how many lines decide the format.
const sampleLines = 200

// Formats lists the values of Options.Format.
func Formats() []string {
	names := []string{ids, webcachesim, csv, tsv, table}
	for _, f := range textFormats() {
		names = append(names, f.name)
	}
	return append(names, oracleGeneral)
}

// textFormat is a format that a signature or the exact shape of its lines gives away.
type textFormat struct {
	name string
	// fits is given the first lines of a file, comments included.
	fits func(sample []textfile.Ahead) bool
	read func(*scanner, *textfile.Lines) error
}

// textFormats is the list that detection goes through. No file fits two of them. A file that fits
// none is a table (format_table.go), which must have a header or an exact shape of its own.
func textFormats() []textFormat {
	return []textFormat{
		clfLog().format(),
		squidLog().format(),
		youTubeLog().format(),
		{w3c, fitsW3C, (*scanner).readW3C},
		{jsonLines, fitsJSONLines, (*scanner).readJSONLines},
		{arc, fitsARC, (*scanner).readARC},
	}
}

// read detects the format, unless it is stated, and reads every request.
func (s *scanner) read(file *textfile.File) error {
	s.Format = s.options.Format
	head, err := file.Raw().Peek(64 << 10)
	if err != nil && err != io.EOF {
		return err
	}
	switch why := foreignBinary(head); {
	case why != "":
		return badinput.Line(s.name, 0, "%s", why)
	case s.Format == oracleGeneral || s.Format == "" && looksOracleGeneral(head):
		s.Format = oracleGeneral
		return s.readOracleGeneral(file.Raw())
	case textfile.Binary(head):
		return badinput.Line(s.name, 0, "is not text, and not read as %s records; the formats are %s", oracleGeneral, strings.Join(Formats(), ", "))
	}
	lines := textfile.NewLines(s.name, file.Text())
	sample := lines.Peek(sampleLines)
	for _, f := range textFormats() {
		// ARC's lines are a table too, and stated columns ask for that reading.
		asTable := f.name == arc && s.options.Columns[Object] != ""
		if s.Format == f.name || s.Format == "" && !asTable && f.fits(sample) {
			s.Format = f.name
			return f.read(s, lines)
		}
	}
	if why := foreignText(sample); why != "" && s.Format == "" {
		return badinput.Line(s.name, 0, "%s", why)
	}
	return s.readTable(lines)
}

func withoutComments(sample []textfile.Ahead) []textfile.Ahead {
	return slices.DeleteFunc(slices.Clone(sample), textfile.Ahead.Comment)
}

// enoughParse reports whether at least a third of the sample parses. The threshold is low so that a
// damaged log is reported as a damaged log, not read as another format.
func enoughParse(sample []textfile.Ahead, parses func(line []byte) bool) bool {
	sample = withoutComments(sample)
	parsed := 0
	for _, line := range sample {
		if parses(line.Text) {
			parsed++
		}
	}
	return parsed > 0 && 3*parsed >= len(sample)
}

// logFormat is a format of one request a line, whose fields are in fixed places.
type logFormat struct {
	name, what string
	layout     layout
	parse      func(line []byte, r *row) bool
}

func (f logFormat) format() textFormat {
	fits := func(sample []textfile.Ahead) bool {
		return enoughParse(sample, func(line []byte) bool { return f.parse(line, new(row)) })
	}
	return textFormat{f.name, fits, f.read}
}

func (f logFormat) read(s *scanner, lines *textfile.Lines) error {
	if err := s.gives(f.layout); err != nil {
		return err
	}
	s.Log = true
	var r row
	var malformed error = unreadable("is not in " + f.what)
	return s.eachLine(lines, func(line []byte) error {
		if !f.parse(line, &r) {
			return malformed
		}
		return s.take(&r, lines.Line())
	})
}

// eachLine passes every line to take, and skips those that it finds unreadable.
func (s *scanner) eachLine(lines *textfile.Lines, take func(line []byte) error) error {
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		if err := take(line); err != nil {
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
