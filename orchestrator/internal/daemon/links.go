package daemon

import (
	"cmp"
	"encoding"
	"slices"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
	"github.com/cachenet/cachenet/internal/lab"
	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plan"
)

// link changes a link, and returns when every node has its new routes.
func (d *daemon) link(a, b string, written lab.LinkChange) (*lab.Link, error) {
	change, err := readChange(written)
	if err != nil {
		return nil, err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	link, err := d.wiring.Link(a, b)
	if err != nil {
		return nil, err
	}
	if _, err := d.wiring.Change(link, change); err != nil {
		return nil, err
	}
	old := d.changed[link]
	d.changed[link] = plan.LinkChange{
		Down: cmp.Or(change.Down, old.Down), Delay: cmp.Or(change.Delay, old.Delay), Rate: cmp.Or(change.Rate, old.Rate), Loss: cmp.Or(change.Loss, old.Loss),
	}
	return new(d.describeLink(link)), d.tell()
}

func readChange(written lab.LinkChange) (c plan.LinkChange, err error) {
	switch written.State {
	case "":
	case "up", "down":
		c.Down = new(written.State == "down")
	default:
		return c, badinput.Errorf("a link cannot be %q; write up or down, or change it with --delay, --rate or --loss", written.State)
	}
	delay, badDelay := readQuantity[units.Duration]("--delay", written.Delay)
	rate, badRate := readQuantity[units.Rate]("--rate", written.Rate)
	loss, badLoss := readQuantity[units.Fraction]("--loss", written.Loss)
	c.Delay, c.Rate, c.Loss = (*time.Duration)(delay), (*float64)(rate), (*float64)(loss)
	return c, cmp.Or(badDelay, badRate, badLoss)
}

// readQuantity returns nil for an empty text.
func readQuantity[T units.Duration | units.Rate | units.Fraction, P interface {
	*T
	encoding.TextUnmarshaler
}](flag, text string) (*T, error) {
	if text == "" {
		return nil, nil
	}
	value := new(T)
	if err := P(value).UnmarshalText([]byte(text)); err != nil {
		return nil, badinput.Key(flag, "%w", err)
	}
	return value, nil
}

// faceOn returns a node's face on one of its links. The caller holds mu.
func (d *daemon) faceOn(link, id int) int {
	return slices.IndexFunc(d.configs[id].Faces, func(f node.Face) bool { return f.Link == link })
}

// describeLink needs mu.
func (d *daemon) describeLink(link int) lab.Link {
	l := d.graph.Links[link]
	now := d.wiring.Faces(l.A)[d.faceOn(link, l.A)]
	return lab.Link{
		A: d.graph.Nodes[l.A].Name, B: d.graph.Nodes[l.B].Name,
		Up: !now.Down, DelayMS: milliseconds(now.Delay), RateBPS: now.Rate, Loss: now.Loss,
	}
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

// tell gives every node its links and routes as they now are, and restarts some routers. The
// caller holds mu. No client can cancel it, or the nodes would disagree.
func (d *daemon) tell(restarts ...int) error {
	changes := make([]node.Change, len(d.graph.Nodes))
	for id, routes := range d.allRoutes() {
		changes[id] = node.Change{Faces: d.wiring.Faces(id), Routes: &routes, Restart: slices.Contains(restarts, id)}
	}
	return d.network.Apply(d.life, changes)
}
