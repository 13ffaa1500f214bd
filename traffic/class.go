package traffic

import (
	"cmp"
	"math"

	"github.com/cachenet/cachenet/internal/units"
	"github.com/cachenet/cachenet/traffic/internal/draw"
)

// class is some objects and the law by which they are asked for.
type class struct {
	shelf
	// weight is the class's share of all requests.
	weight float64
	law    draw.Popularity
	// byUser is the law if each user keeps to the popular objects or to the others, and fanShare
	// the share of users who do the first.
	byUser   *draw.Pareto
	fanShare float64
	// rise is the objects that a step of the shift brings to the top.
	rise int64
	// ranks has the rank among all classes of the first places, if there are several classes.
	ranks []uint32
}

// inherit fills what a class leaves out from the workload and the catalog.
func (c *Class) inherit(w *Workload, catalog *Catalog) {
	c.Kind = cmp.Or(c.Kind, w.Kind)
	if c.Kind == "pareto" {
		c.Share, c.Popular, c.Split = cmp.Or(c.Share, w.Share), cmp.Or(c.Popular, w.Popular), cmp.Or(c.Split, w.Split)
	} else {
		c.Alpha, c.Q = cmp.Or(c.Alpha, w.Alpha), cmp.Or(c.Q, w.Q)
	}
	c.Objects, c.Size = cmp.Or(c.Objects, catalog.Objects), cmp.Or(c.Size, catalog.Size)
	if c.Chunk == nil && c.Chunks == nil {
		c.Chunk, c.Chunks = catalog.Chunk, catalog.Chunks
	}
}

// adopt takes the values of whole, the class once resolved. What was inherited goes to the workload
// and the catalog, since in the class it would hide a later change to them.
func (c *Class) adopt(whole *Class, w *Workload, catalog *Catalog) {
	settle(&c.Alpha, &w.Alpha, whole.Alpha)
	settle(&c.Q, &w.Q, whole.Q)
	settle(&c.Share, &w.Share, whole.Share)
	settle(&c.Popular, &w.Popular, whole.Popular)
	settle(&c.Split, &w.Split, whole.Split)
	settle(&c.Objects, &catalog.Objects, whole.Objects)
	settle(&c.Size, &catalog.Size, whole.Size)
}

func settle[T comparable](own, inherited *T, resolved T) {
	var zero T
	if *own != zero {
		*own = resolved
	} else if resolved != zero {
		*inherited = resolved
	}
}

// stockClass resolves a catalog, whose key is at. Its objects are numbered from first.
func stockClass(check *checker, at string, catalog *Catalog, first, head int64) *class {
	c := &class{weight: 1}
	c.first, c.objects = first, number(check, at+".objects", &catalog.Objects, 10000, 1, maxObjects)
	if c.sizes, c.cutter = catalog.resolve(check, at); check.err != nil {
		return c
	}
	c.stock(head)
	c.check(check, at, c.largest())
	if size := c.sizes.Min; c.chunks > 0 && c.sizes.Fixed() && c.count(size) != c.chunks {
		check.fail(at+".chunks", "%v cannot be split evenly into %d chunks; write a size that is a multiple of it", units.Size(size), c.chunks)
	}
	return c
}

func (l *Popularity) dropZipf(check *checker, at, why string) {
	unused(check, at+".alpha", &l.Alpha, why)
	unused(check, at+".q", &l.Q, why)
}

func (l *Popularity) dropPareto(check *checker, at, why string) {
	unused(check, at+".share", &l.Share, why)
	unused(check, at+".popular", &l.Popular, why)
	unused(check, at+".split", &l.Split, why)
}

// resolveLaw gives the class its popularity. at is the key of the section that holds the law.
func (c *class) resolveLaw(check *checker, at, kind string, l *Popularity, users *crowds) {
	if kind == "zipf" {
		l.dropPareto(check, at, "by zipf")
		c.law = draw.NewZipf(c.objects, number(check, at+".alpha", &l.Alpha, 0.8, 0, 1000), number(check, at+".q", &l.Q, 0, 0, 1e12))
		return
	}
	l.dropZipf(check, at, "by pareto")
	check.choice(at+".split", &l.Split, "request", "request", "consumer")
	l.Share, l.Popular = cmp.Or(l.Share, new(units.Fraction(0.8))), cmp.Or(l.Popular, &Portion{Share: 0.2})
	share, popular := float64(*l.Share), l.Popular.of(c.objects)
	if popular < 1 || popular >= c.objects {
		check.fail(at+".popular", "%d of %d objects leaves one sort empty; make some popular, but not all", popular, c.objects)
		return
	}
	if l.Split == "consumer" && users.fixed() {
		c.fanShare, share = share, float64(fans(users.peak, share))/float64(users.peak)
		if math.Abs(share-c.fanShare) > 0.05 {
			check.fail(at+".split", "%d users cannot be split at %v; raise workload.users, or split by request", users.peak, *l.Share)
		}
	} else {
		c.fanShare = share
	}
	if part := float64(popular) / float64(c.objects); !(share >= part*(1-1e-9) && share <= 1) {
		check.fail(at+".share", "%v is out of range; write from the popular objects' part of the catalogue, %.4g%%, to 100%%", *l.Share, 100*part)
		return
	}
	law := draw.NewPareto(c.objects, popular, share)
	if c.law = law; l.Split == "consumer" {
		c.byUser = law
	}
}
