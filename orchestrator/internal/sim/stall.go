package sim

import (
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// maxAtOneMoment is more requests than there can be users.
const maxAtOneMoment = 12_000_000

// stallWatch notices closed loops that ask for ever without time passing.
type stallWatch struct {
	since   time.Duration
	started int64
}

func (w *stallWatch) check(s *simulation) error {
	if s.now != w.since {
		*w = stallWatch{s.now, s.started}
	}
	if s.info.Stop != 0 && s.started-w.started > maxAtOneMoment {
		return badinput.Errorf("requests are answered in no time, so workload.duration never passes; give the links a delay, or set workload.requests instead")
	}
	return nil
}
