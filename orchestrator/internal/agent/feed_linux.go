package agent

import (
	"time"

	"github.com/cachenet/cachenet/internal/flat"
	"github.com/cachenet/cachenet/traffic"
)

// feed holds the requests that the owner has sent a consumer ahead of their time.
type feed struct {
	run   *run
	queue flat.Queue[traffic.Request]
	// complete is set once all have come, and finished once the owner knows that they have ended.
	complete, finished bool
	// mayAsk is set from a batch's arrival until the next is asked for.
	mayAsk bool
	// starved says that a closed loop has been owed a request since the given time.
	starved bool
	since   time.Duration
	current traffic.Request
}

func (f *feed) closed() bool { return f.run.Node.Consumer.Loops > 0 }

func (f *feed) add(body []byte) {
	for ; len(body) > 0; body = body[requestSize:] {
		f.queue.Push(Request(body))
	}
	if f.mayAsk = f.closed(); f.starved {
		f.run.timer = min(f.run.timer, f.since)
	}
}

// next is when the next request is due. Closed loops take theirs through NextRequest.
func (f *feed) next() time.Duration {
	if f.queue.Len() == 0 || f.closed() {
		return flat.Never
	}
	return f.queue.At(0).At
}

func (f *feed) begin(now, wall time.Duration) {
	f.current, f.run.measured.LastRequest = f.queue.Pop(), wall
	f.run.node.Request(now, &f.current)
}

func (r *run) NextRequest(request *traffic.Request) bool {
	f := &r.feed
	if f.queue.Len() > 0 {
		*request = f.queue.Pop()
		return true
	}
	if !f.starved {
		f.starved, f.since = true, r.now
	}
	return false
}

// report tells the owner if the consumer needs more requests, or has ended them all.
func (f *feed) report() {
	r := f.run
	if f.finished || !f.complete && !f.mayAsk {
		return
	}
	if f.mayAsk && !f.complete && f.queue.Len() < LoopBatch(r.Node.Consumer.Loops) {
		f.mayAsk = false
		r.channel.say(KindWant, nil)
	}
	// Loops that are owed no request and have none in hand have reached the end of their time.
	spent := f.complete && f.queue.Len() == 0 || f.closed() && !f.starved
	if _, requests, _ := r.node.Load(); spent && requests == 0 {
		f.finished = true
		r.channel.say(KindFinished, nil)
	}
}
