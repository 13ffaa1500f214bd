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

// read tells the format, unless it is stated, and takes every request.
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
	if why := foreign(sample); why != "" && s.Format == "" {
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

// foreign recognises the text files that are often taken for traces, each line of which would pass for an id.
func foreign(sample []textfile.Ahead) (why string) {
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
