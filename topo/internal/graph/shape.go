package graph

import (
	"cmp"
	"fmt"
	"time"

	"github.com/cachenet/cachenet/internal/units"
)

// Shape is how a link carries packets, in each direction. Nil is not stated.
type Shape struct {
	Delay *units.Duration `yaml:"delay,omitempty" doc:"One-way delay; default 1ms"`
	Rate  *units.Rate     `yaml:"rate,omitempty" doc:"Rate in each direction, such as 100Mbps; default unlimited"`
	Loss  *units.Fraction `yaml:"loss,omitempty" doc:"Share of packets lost in each direction; default 0%"`
	Queue *int            `yaml:"queue,omitempty" doc:"Packets that may wait to be sent; default 1000"`
}

// Or takes from fallback whatever s does not state.
func (s Shape) Or(fallback Shape) Shape {
	return Shape{
		Delay: cmp.Or(s.Delay, fallback.Delay),
		Rate:  cmp.Or(s.Rate, fallback.Rate),
		Loss:  cmp.Or(s.Loss, fallback.Loss),
		Queue: cmp.Or(s.Queue, fallback.Queue),
	}
}

// Check returns the first key whose value is out of range, and why.
func (s Shape) Check() (key string, err error) {
	switch {
	case s.Delay != nil && (*s.Delay < 0 || time.Duration(*s.Delay) > MaxDelay):
		return "delay", fmt.Errorf("a delay of %v is out of range; write 0ms to 1h", *s.Delay)
	case s.Rate != nil && *s.Rate != 0 && !(*s.Rate >= 1 && *s.Rate < 1e18):
		return "rate", fmt.Errorf("a rate of %g bit/s is out of range; write 1bps or more, as in 100Mbps", float64(*s.Rate))
	case s.Loss != nil && !(*s.Loss >= 0 && *s.Loss <= 1):
		return "loss", fmt.Errorf("a loss of %g is out of range; write 0 to 1, or 0%% to 100%%", float64(*s.Loss))
	case s.Queue != nil && (*s.Queue < 1 || *s.Queue > MaxQueue):
		return "queue", fmt.Errorf("a queue of %d packets is out of range; write 1 to %d", *s.Queue, MaxQueue)
	}
	return "", nil
}
