package node

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
)

// loops are the users who each ask again when answered.
type loops struct {
	// idle holds since when each user without a request has been free.
	idle flat.Queue[time.Duration]
	// thinking holds the fetches that are not yet due.
	thinking flat.EventQueue
}

// runLoops gives idle users their next requests, and begins those that are due.
func (c *consumer) runLoops() {
	l := &c.loops
	for l.idle.Len() > 0 && !c.stopped() {
		i := c.fetches.Take()
		f := &c.fetches.Items[i]
		if !c.driver.NextRequest(&f.Request) {
			c.fetches.Release(i)
			break
		}
		if f.At += l.idle.Pop(); c.Stop != 0 && f.At >= c.Stop {
			c.fetches.Release(i)
			continue
		}
		l.thinking.Add(f.At, i)
	}
	for l.thinking.Len() > 0 && (l.thinking.Next() <= c.now || c.stopped()) {
		if _, i := l.thinking.Pop(); c.stopped() {
			c.fetches.Release(i)
		} else {
			c.begin(i)
		}
	}
	if l.thinking.Len() > 0 {
		c.wakeAt(l.thinking.Next())
	}
}
