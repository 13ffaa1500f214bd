package scenario

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario/internal/bind"
)

// The limits of an Amount. A total may well be several times the catalogue.
const (
	maxAmount  = 1 << 56
	maxPercent = 1e6
)

// Amount is room in caches. At most one of its fields is not 0.
type Amount struct {
	Chunks int64
	Bytes  units.Size
	// Percent is of the catalogue.
	Percent float64
}

// UnmarshalText implements encoding.TextUnmarshaler. It reads 100, 100 chunks, 100MB and 1%.
func (a *Amount) UnmarshalText(text []byte) error {
	*a = Amount{}
	word := strings.ToLower(strings.TrimSpace(string(text)))
	ok := false
	if number, percent := strings.CutSuffix(word, "%"); percent {
		a.Percent, ok = bind.Number(strings.TrimSpace(number))
		ok = ok && a.Percent >= 0 && a.Percent <= maxPercent
	} else if strings.HasSuffix(word, "b") {
		ok = a.Bytes.UnmarshalText(text) == nil && a.Bytes <= maxAmount
	} else {
		n, err := bind.Whole(strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(word, "chunks"), "chunk")))
		a.Chunks, ok = int64(n), err == nil && n <= maxAmount
	}
	if !ok {
		return fmt.Errorf("%.80q is not a cache size; write a whole number of chunks as in 100, bytes as in 100MB or 1GiB, or a share of the catalogue as in 1%%", text)
	}
	return nil
}

func (a Amount) String() string {
	switch {
	case a.Bytes != 0:
		return a.Bytes.String()
	case a.Percent != 0:
		return strconv.FormatFloat(a.Percent, 'f', -1, 64) + "%"
	}
	return strconv.FormatInt(a.Chunks, 10)
}

// MarshalText implements encoding.TextMarshaler.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }
