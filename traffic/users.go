package traffic

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/cachenet/cachenet/internal/badinput"
)

// Consumer is a node that makes requests.
type Consumer struct {
	// Name is the consumer's name and Router that of its router. Users.At may use either.
	Name, Router string
	// Users is how many users the network puts behind it, or 0 if it does not say.
	Users int
}

// Users says how many users each consumer stands for, which is also its share of the requests. Each
// value is a number, such as "25", or a range, such as "100..300", from which a number is drawn for
// each consumer and seed.
type Users struct {
	Each string            `yaml:"each,omitempty" doc:"Users of a consumer that at does not name: a number, or a range such as 100..300"`
	At   map[string]string `yaml:"at,omitempty" doc:"Users by name of consumer or router: a number or a range"`
}

// SetScalar reads the YAML short forms "25" and "100..300". It serves the scenario reader; a Go
// program sets the fields instead.
func (u *Users) SetScalar(text string) error {
	*u = Users{Each: text}
	_, _, err := parseUsers(text)
	return err
}

// SetList reads the YAML short form [100, 300]. It serves the scenario reader; a Go program sets
// the fields instead.
func (u *Users) SetList(ends []string) error { return u.SetScalar(strings.Join(ends, "..")) }

func parseUsers(text string) (least, most int64, err error) {
	low, high, isRange := strings.Cut(text, "..")
	if !isRange {
		if low, high, isRange = strings.Cut(text, "-"); !isRange {
			high = low
		}
	}
	least, lowOK := parseCount(low)
	most, highOK := parseCount(high)
	if !lowOK || !highOK || least > most || most > maxUsers {
		return 0, 0, fmt.Errorf("%q is not a number of users; write a whole number up to %d, or a range such as 100..300", text, maxUsers)
	}
	return least, most, nil
}

// userRanges holds the range of each consumer's number of users, and caches the population drawn
// for each seed.
type userRanges struct {
	least, most []int64
	// mean is the expected number of all users, and peak the largest.
	mean float64
	peak int64

	mu     sync.Mutex
	bySeed map[uint64]*population
}

// population is the users drawn for one seed. They are numbered from 0, consumer by consumer.
type population struct {
	// before[i] is the number of users of the consumers before i. The last entry is the total.
	before []int64
	pick   aliasTable
}

func (c *userRanges) resolve(check *checker, given *Users, consumers []Consumer) {
	if given == nil {
		given = new(Users)
	}
	c.least, c.most = make([]int64, len(consumers)), make([]int64, len(consumers))
	set := func(key, text string, i int) {
		var err error
		if c.least[i], c.most[i], err = parseUsers(text); err != nil {
			check.fail(key, "%w", err)
		}
	}
	byName := map[string][]int{}
	for i, consumer := range consumers {
		c.least[i], c.most[i] = int64(max(1, consumer.Users)), int64(max(1, consumer.Users))
		if given.Each != "" {
			set("workload.users", given.Each, i)
		}
		byName[consumer.Router] = append(byName[consumer.Router], i)
	}
	for _, name := range slices.Sorted(maps.Keys(given.At)) {
		for _, i := range byName[name] {
			set("workload.users.at."+name, given.At[name], i)
		}
	}
	// A consumer's own name wins over its router's.
	for i, consumer := range consumers {
		if text, named := given.At[consumer.Name]; named {
			set("workload.users.at."+consumer.Name, text, i)
			byName[consumer.Name] = nil
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given.At)) {
		if _, known := byName[name]; !known {
			check.fail("workload.users.at."+name, "%s", badinput.Unknown("consumer, or router with one,", name, slices.Sorted(maps.Keys(byName))))
		}
	}
	for i := range consumers {
		c.mean, c.peak = c.mean+float64(c.least[i]+c.most[i])/2, c.peak+c.most[i]
	}
	if len(consumers) == 0 {
		check.fail("topology.consumers", "there is no consumer; name a router")
	} else if slices.Max(c.least) == 0 {
		check.fail("workload.users", "there may be no user at all; give some consumer at least 1")
	}
}

func (c *userRanges) fixed() bool { return slices.Equal(c.least, c.most) }

func (c *userRanges) of(seed uint64) *population {
	c.mu.Lock()
	defer c.mu.Unlock()
	if known := c.bySeed[seed]; known != nil {
		return known
	}
	const kept = 64
	if c.bySeed == nil || len(c.bySeed) == kept {
		c.bySeed = map[uint64]*population{}
	}
	made, weights := &population{before: make([]int64, len(c.least)+1)}, make([]float64, len(c.least))
	for i, least := range c.least {
		r := newRNG(seed, forUsers, uint64(i))
		users := least + r.Below(c.most[i]-least+1)
		made.before[i+1], weights[i] = made.before[i]+users, float64(users)
	}
	made.pick = newAliasTable(weights)
	c.bySeed[seed] = made
	return made
}

func (c *population) total() int64             { return c.before[len(c.before)-1] }
func (c *population) users(consumer int) int64 { return c.before[consumer+1] - c.before[consumer] }

// anyUser draws one of a consumer's users.
func (c *population) anyUser(r *rng, consumer int) int64 {
	return c.before[consumer] + r.Below(c.users(consumer))
}

// part divides n among the consumers in proportion to their users, and returns one consumer's part.
// The parts add up to n.
func (c *population) part(consumer int, n int64) int64 {
	upTo := func(i int) int64 { return int64(math.Round(float64(n) * (float64(c.before[i]) / float64(c.total())))) }
	return upTo(consumer+1) - upTo(consumer)
}

// popularUsers returns how many of the users 0 to users-1 ask for the popular objects. They are
// spread evenly: any range of users has its share of them, to within one.
func popularUsers(users int64, share float64) int64 { return int64(float64(users)*share + 0.5) }

func asksPopular(user int64, share float64) bool {
	return popularUsers(user+1, share) > popularUsers(user, share)
}
