package plain

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

// WriteCSV writes rows that a spreadsheet will not run: a cell that it would take for a formula
// gets an apostrophe in front.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = inert(Text(cell))
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func inert(cell string) string {
	if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
		if _, err := strconv.ParseFloat(cell, 64); err != nil {
			cell = "'" + cell
		}
	}
	// Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
	if before, after, found := strings.Cut(cell, ";"); found {
		return before + ";" + inert(after)
	}
	return cell
}
