package trace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// shapeLines is how many rows are looked at to see whether objects recur with their sizes.
const shapeLines = 2000

// looksTimeIDSize reports whether a table without a header is `time id size` and nothing else: the
// first column mostly rises, the third is whole numbers, and an id that recurs keeps its size.
//
// Rows separated by spaces may have further columns, as LRB's traces do. Since block traces and
// ratings look much the same, more is asked of them: some id must recur, nearly always with its
// size, no size may be 0, and no later column may hold what could be the sizes.
func (s *sheet) looksTimeIDSize() bool {
	if s.width < 3 || s.width > 3 && s.Separator != ' ' {
		return false
	}
	var rows [][]string
	all, falling, zeros, last, sums := 0, 0, 0, 0.0, make([]float64, s.width)
	for _, line := range withoutComments(s.Peek(shapeLines)) {
		cells := s.Cells(line.Text)
		if len(cells) > 0 {
			all++
		}
		if len(cells) < 3 || !isValue(cells[0]) || !digits([]byte(cells[2])) {
			continue
		}
		time, _ := strconv.ParseFloat(strings.Replace(cells[0], ",", ".", 1), 64)
		if time < last {
			falling++
		}
		if strings.Trim(cells[2], "0") == "" {
			zeros++
		}
		for i, cell := range cells[:min(len(cells), s.width)] {
			n, _ := whole([]byte(cell))
			sums[i] += float64(n)
		}
		rows, last = append(rows, cells), time
	}
	if len(rows) == 0 || 2*len(rows) < all || 3*falling > len(rows) || looksTimeURLStatus(rows) {
		return false
	}
	repeats, resized := recurrence(rows, 1, 2)
	switch {
	case s.width > 3:
		// Beside sizes that are all 1, a column of small numbers is a category, such as a content type.
		const category = 8
		later, n := slices.Max(sums[3:]), float64(len(rows))
		return zeros == 0 && repeats > 0 && repeats < len(rows)-1 && 10*resized <= repeats && (later < sums[2] || sums[2] == n && later < category*n)
	case zeros == len(rows): // a trace that has no sizes
		return repeats > 0 && falling == 0
	}
	// In `time size id`, it is the third column that settles the second.
	backward, changed := recurrence(rows, 2, 1)
	swapped := sums[1] > 0 && backward >= 10 && changed == 0
	return resized < 2 || 2*resized <= repeats && !swapped
}

// looksTimeURLStatus reports whether the third column may hold HTTP statuses, which an id also keeps.
// If all are 200, that is as likely a size, unless the ids are URLs.
func looksTimeURLStatus(rows [][]string) bool {
	statuses := strings.Fields("200 204 206 301 302 303 304 307 308 400 401 403 404 405 410 416 429 499 500 502 503 504")
	ok, web := 0, false
	for _, cells := range rows {
		if !slices.Contains(statuses, cells[2]) {
			return false
		} else if cells[2] == "200" {
			ok++
		}
		web = web || strings.Contains(cells[1], "/") || !strings.HasSuffix(cells[2], "00")
	}
	return ok > 0 && web
}

// recurrence counts the rows whose key has been seen before, and those of them whose value is not the
// one that the key last had.
func recurrence(rows [][]string, key, value int) (repeats, changed int) {
	seen := map[string]string{}
	for _, cells := range rows {
		if before, known := seen[cells[key]]; known {
			if repeats++; before != cells[value] {
				changed++
			}
		}
		seen[cells[key]] = cells[value]
	}
	return repeats, changed
}

// refuseHeaderless shows the first rows of a table whose columns are in doubt, and the flags that
// settle them.
func (s *scanner) refuseHeaderless(t *sheet) error {
	const rows, shown = 3, 50
	var first []string
	for _, cells := range t.rows[:min(rows, len(t.rows))] {
		text := masked([]byte(strings.Join(cells, " ")))
		if len(text) > shown {
			text = strings.ToValidUTF8(text[:shown], "") + "..."
		}
		first = append(first, strconv.Quote(text))
	}
	way := "Number them with --column object=N, and likewise time, size and client; or give --format ids if each line is one id"
	if t.width >= 3 {
		way += ", or --format webcachesim for time, id and size"
	}
	if name, flags := foreignTable(t); name != "" {
		way = fmt.Sprintf("It looks like %s; if so, give %s", name, flags)
	}
	begins := strings.Join(first, ", ")
	if strings.Contains(begins, "*") {
		begins += " (a * hides what may be an address)"
	}
	return s.fault("columns.object", "its %d columns have no header, and can be read in several ways. It begins %s. %s. In a scenario, use the workload's keys, as in columns: {object: 2}", t.width, begins, way)
}
