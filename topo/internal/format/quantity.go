package format

import (
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
)

// quantity is something that a file may state of a link.
type quantity string

const (
	delay  quantity = "delay"
	rate   quantity = "rate"
	loss   quantity = "loss"
	queue  quantity = "queue"
	weight quantity = "weight"
	length quantity = "length"
)

// meaning is what an attribute's or a column's name says, such as a delay in ms for "Latency (ms)".
// Its quantity is empty if it is none of ours; near then says that it begins like one.
type meaning struct {
	quantity quantity
	unit     string
	near     bool
}

func meaningOf(name string) (m meaning) {
	if textfile.Fold(name) == "linkspeedraw" { // the Topology Zoo's
		return meaning{quantity: rate, unit: "bps"}
	}
	// Folding would turn bytes into bits, and lose the percent sign.
	folded := textfile.Fold(strings.NewReplacer("%", "percent", "Bps", "bytes", "B/s", "bytes", "b/s", "bps").Replace(name))
	folded = strings.TrimPrefix(folded, "link")
	for _, q := range []struct {
		quantity
		words string
	}{
		{delay, "delay latency propagationdelay onewaydelay"},
		{rate, "rate bandwidth bw capacity datarate speed"},
		{loss, "loss lossrate packetloss"},
		{queue, "queue queuesize queuelength maxqueuesize"},
		{weight, "weight cost metric"},
		{length, "length dist distance"},
	} {
		for word := range strings.FieldsSeq(q.words) {
			rest, found := strings.CutPrefix(folded, word)
			if !found {
				continue
			}
			unit := strings.TrimPrefix(rest, "in")
			if _, known := q.scale(unit); known || rest == "" {
				return meaning{quantity: q.quantity, unit: unit}
			}
			m.near = true
		}
	}
	return m
}

// scale converts a unit to nanoseconds, bits a second, a fraction, packets or kilometres.
func (q quantity) scale(unit string) (factor float64, known bool) {
	if q == rate {
		return rateScale(unit)
	}
	switch string(q) + " " + strings.ToLower(unit) {
	case "delay ns", "loss fraction", "queue ", "queue p", "queue packets", "queue pkts", "weight ", "length km":
		return 1, true
	case "delay us", "delay µs", "delay μs", "delay usec", "delay microseconds":
		return 1e3, true
	case "delay ms", "delay msec", "delay milliseconds":
		return 1e6, true
	case "delay s", "delay sec", "delay seconds":
		return 1e9, true
	case "loss %", "loss percent", "loss pct":
		return 0.01, true
	case "length m":
		return 1e-3, true
	case "length mi", "length miles":
		return 1.609344, true
	}
	return 0, false
}

// rateScale follows ns-3, where a capital B is a byte, but takes MBPS in capitals for bits.
func rateScale(unit string) (factor float64, known bool) {
	unit = strings.ToLower(strings.NewReplacer("Bps", "bytes", "B/s", "bytes").Replace(unit))
	factor = 1
	if unit != "" {
		if i := strings.IndexByte("kmgt", unit[0]); i >= 0 {
			factor, unit = [...]float64{1e3, 1e6, 1e9, 1e12}[i], unit[1:]
		}
	}
	switch unit {
	case "bps", "b/s", "bit", "bits", "bit/s", "bits/s":
		return factor, true
	case "bytes":
		return 8 * factor, true
	}
	return 0, false
}

func (q quantity) example() string {
	return map[quantity]string{delay: "5ms", rate: "100Mbps", loss: "1%", queue: "100", weight: "10", length: "250km"}[q]
}
