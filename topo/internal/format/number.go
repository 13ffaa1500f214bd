package format

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

var (
	numberAndUnit = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^([+-]?[.,]?\d[\d.,]*(?:[eE][+-]?\d+)?) ?([\pL%/]*)$`)
	})
	maybeThousands = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`) })
)

// absent knows the ways in which programs write that there is no value.
func absent(value string) bool {
	switch strings.ToLower(graph.Tidy(value)) {
	case "", "-", "na", "n/a", "nan", "none", "null":
		return true
	}
	return false
}

// split parts a value into its digits and its unit. The digits are empty if it is no number.
func split(value string) (digits, unit string) {
	if m := numberAndUnit().FindStringSubmatch(graph.Tidy(value)); m != nil {
		return m[1], m[2]
	}
	return "", ""
}

// numbers reads a file's numbers, and refuses those that could be a thousand times larger.
type numbers struct {
	table  *textfile.Table
	comma  bool   // a decimal comma was seen
	point  bool   // a point was seen that can only be decimal
	dotted string // a number such as 1.500 was seen
}

func (n *numbers) read(digits string) (float64, error) {
	pointed, clear := n.table.DecimalPoint(digits)
	value, err := strconv.ParseFloat(pointed, 64)
	if !clear || err != nil {
		return 0, fmt.Errorf("the number %.40q is ambiguous or out of range; write it with a decimal point and no thousands separator", digits)
	}
	if n.comma = n.comma || pointed != digits; maybeThousands().MatchString(digits) {
		n.dotted = digits
	} else if strings.Contains(digits, ".") {
		n.point = true
	}
	if n.comma && n.dotted != "" {
		return 0, fmt.Errorf("the file has decimal commas, so the point in %q may part thousands; write numbers with no thousands separator", n.dotted)
	}
	return value, nil
}

// doubt is for when all numbers are read. Spreadsheets use semicolons where the point parts thousands.
func (n *numbers) doubt() error {
	if n.table.Separator != ';' || n.dotted == "" || n.point {
		return nil
	}
	return fmt.Errorf("semicolons part the cells, so the point in %q may part thousands; write numbers with no thousands separator, or with a decimal comma", n.dotted)
}
