package policy

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Strategy is a forwarding strategy: it chooses the next hops of Interests. A router has one
// instance for each prefix in its FIB, so what an instance measures is about one producer or
// application. Embed [BaseStrategy] and write the methods that matter.
type Strategy interface {
	// Forward sees every Interest that the content store does not answer, those that join a PIT
	// entry too. It sets Send on the next hops that should get the Interest. If it sets none, an
	// Interest that found an entry waits there, and any other gets a Nack.
	Forward(f *Forwarding)
	// Answered sees each Data that arrives on a face, even if another face was faster.
	Answered(now time.Duration, face int, chunk Chunk)
	// Nacked sees each Nack that refuses the last Interest sent on a face.
	Nacked(now time.Duration, face int, chunk Chunk)

	strategyBase()
}

// Forwarding is an Interest that needs a next hop. It is valid only during the call.
type Forwarding struct {
	// Now is the links' time since the run began.
	Now   time.Duration
	Chunk Chunk
	// NextHops is never empty, and is ranked with the shortest path first. It leaves out the face
	// that the Interest came in by. Whichever hops the routers choose, no Interest goes in a loop.
	NextHops []NextHop
}

// NextHop is a face that leads to the content, with what the PIT entry has sent there.
type NextHop struct {
	Face int
	// Cost is the routing cost of the shortest path that starts with this face.
	Cost float64
	// Sends is how often the entry's Interest has been sent on the face, last at LastSent. Pending
	// says that the last one has neither expired nor been refused.
	Sends    int
	LastSent time.Duration
	Pending  bool
	// Send is the strategy's answer.
	Send bool
}

// Suppressed applies NFD's rule for repeated Interests. After the first send, another is held back
// for 10 ms. That interval doubles with each further send, up to 250 ms.
func Suppressed(sends int, sinceLast time.Duration) bool {
	return sends > 0 && sinceLast < min(10*time.Millisecond<<min(sends-1, 5), 250*time.Millisecond)
}

// BaseStrategy ignores Data and Nacks. Every strategy embeds it, which lets the interface grow
// without breaking any.
type BaseStrategy struct{}

// Answered does nothing.
func (BaseStrategy) Answered(time.Duration, int, Chunk) {}

// Nacked does nothing.
func (BaseStrategy) Nacked(time.Duration, int, Chunk) {}

func (BaseStrategy) strategyBase() {}

// StrategyDefinition makes a strategy known by name.
type StrategyDefinition struct {
	Name    string
	Aliases []string
	// Summary is one line for `cachenet policies`.
	Summary string
	// New makes the strategy for one prefix at one router, whose random stream it is given. It is nil
	// only for [Shortest], which is part of the forwarder.
	New func(*rand.Rand) Strategy
	// Multicast says that Interests are for everyone who serves the prefix. The next hops then lead
	// to all applications that registered it, an Interest without a next hop waits for one, and no
	// Nack is sent or passed on.
	Multicast bool
}

// Shortest is the name of the default strategy.
const Shortest = "shortest"

// Strategies lists the strategies in the order that they were added.
func (r *Registry) Strategies() []StrategyDefinition { return slices.Clone(r.strategies) }

// AddStrategy makes a strategy known. It refuses what [Registry.Add] does.
func (r *Registry) AddStrategy(d StrategyDefinition) error {
	taken := func(name string) bool { _, err := r.Strategy(name); return err == nil }
	if err := errors.Join(checkNames(d.Name, d.Aliases, taken), checkParts(d.New != nil, nil)); err != nil {
		return fmt.Errorf("add strategy %q: %w", d.Name, err)
	}
	r.strategies = append(r.strategies, d)
	return nil
}

// Strategy finds a strategy by its name or an alias, in any letter case. Its error lists the choices.
func (r *Registry) Strategy(name string) (StrategyDefinition, error) {
	var names []string
	for _, d := range r.strategies {
		if strings.EqualFold(d.Name, name) || containsFold(d.Aliases, name) {
			return d, nil
		}
		names = append(names, d.Name)
	}
	return StrategyDefinition{}, badinput.Errorf("unknown forwarding strategy %.80q; choose one of %s", name, strings.Join(names, ", "))
}
