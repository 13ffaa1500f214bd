package plan

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/orchestrator/internal/scenario"
)

// event is a checked event. Of link and router, one is -1.
type event struct {
	key string
	// at is in the workload's time.
	at           time.Duration
	link, router int
	change       LinkChange
	text         string
}

func (g *graph) event(key string, e scenario.Event) (event, error) {
	out := event{key: key, link: -1, router: -1}
	switch {
	case e.At == nil:
		return out, badinput.Key(key, "the event has no time; add one, as in at: 5s")
	case (e.Link == nil) == (e.Router == ""):
		return out, badinput.Key(key, "an event is for one link or one router; write link: [a, b] with state: down, or router: a with state: restart")
	}
	out.at = time.Duration(*e.At)
	read := g.linkEvent
	if e.Link == nil {
		read = g.routerEvent
	}
	return out, within(key, read(&out, e))
}

func (g *graph) routerEvent(out *event, e scenario.Event) (err error) {
	if out.router, err = g.find("router", e.Router, g.routers); err != nil {
		return badinput.Key("router", "%w", err)
	}
	switch {
	case e.Delay != nil || e.Rate != nil || e.Loss != nil:
		return badinput.Errorf("delay, rate and loss belong to a link; name one with link: [a, b] in an event of its own")
	case e.State != "restart":
		return badinput.Key("state", "a router can only restart; write state: restart, or take its links down one by one")
	}
	out.text = g.Nodes[out.router].Name + " restarts"
	return nil
}

func (g *graph) linkEvent(out *event, e scenario.Event) (err error) {
	if len(e.Link) != 2 {
		return badinput.Key("link", "a link has two ends, not %d; write link: [a, b]", len(e.Link))
	}
	if out.link, err = (&Wiring{state: g.start}).Link(e.Link[0], e.Link[1]); err != nil {
		return within("link", err)
	}
	if e.State == "restart" {
		return badinput.Key("state", "a link cannot restart; write up or down")
	}
	var words []string
	if e.State != "" {
		out.change.Down, words = new(e.State == "down"), append(words, e.State)
	}
	if e.Delay != nil {
		out.change.Delay, words = new(time.Duration(*e.Delay)), append(words, "delay "+e.Delay.String())
	}
	if e.Rate != nil {
		out.change.Rate, words = new(float64(*e.Rate)), append(words, "rate "+e.Rate.String())
	}
	if e.Loss != nil {
		out.change.Loss, words = new(float64(*e.Loss)), append(words, "loss "+e.Loss.String())
	}
	if words == nil {
		return badinput.Errorf("the event changes nothing; add state: down or up, a delay, a rate or a loss")
	}
	out.text = fmt.Sprintf("%s-%s %s", e.Link[0], e.Link[1], strings.Join(words, ", "))
	return nil
}

// within puts a mistake under a key. Other errors pass through.
func within(key string, err error) error {
	bad, ok := errors.AsType[*badinput.Error](err)
	if !ok {
		return err
	}
	if bad.Key != "" {
		key += "." + bad.Key
	}
	return &badinput.Error{Place: bad.Place, Key: key, Err: bad.Err}
}

func byTime(a, b event) int { return cmp.Compare(a.at, b.at) }
