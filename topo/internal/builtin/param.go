package builtin

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
)

type kind int

const (
	whole kind = iota
	share
	flag
)

// param is a network's parameter. Only a whole number has its own range.
type param struct {
	name                  string
	kind                  kind
	standard, least, most float64
}

// values holds every parameter of a network, a flag as 0 or 1.
type values map[string]float64

func (v values) count(name string) int { return int(v[name]) }

func (p param) allowed() string {
	switch p.kind {
	case share:
		return "a share from 0 to 1"
	case flag:
		return "true or false"
	}
	return fmt.Sprintf("a whole number from %.0f to %.0f", p.least, p.most)
}

func (p param) read(text string) (value float64, ok bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	switch p.kind {
	case share:
		var f units.Fraction
		err := f.UnmarshalText([]byte(text))
		return float64(f), err == nil
	case flag:
		if text == "true" || text == "yes" || text == "on" {
			return 1, true
		}
		return 0, text == "false" || text == "no" || text == "off"
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return value, err == nil && value == math.Trunc(value) && value >= p.least && value <= p.most
}

func (p param) write(value float64) string {
	if p.kind == flag {
		return strconv.FormatBool(value == 1)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
