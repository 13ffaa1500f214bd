package graph

import (
	"math"
	"time"

	"github.com/cachenet/cachenet/internal/units"
)

const (
	earthRadius     = 6371 // km
	fibreMicrosInKm = 5    // light in glass covers 200,000 km a second
)

// FibreDelay is the time that light takes over a link's stated length, or else along the great
// circle between its ends, to the microsecond. It is nil where neither is known.
func (g *Graph) FibreDelay(l Link) *units.Duration {
	km := l.Kilometres
	if km == 0 {
		a, b := g.Routers[l.A], g.Routers[l.B]
		if !a.Located || !b.Located {
			return nil
		}
		km = greatCircle(a, b)
	}
	return new(units.Duration(time.Duration(math.Round(km*fibreMicrosInKm)) * time.Microsecond))
}

func greatCircle(a, b Router) float64 {
	const radians = math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(b.Latitude-a.Latitude) +
		math.Cos(a.Latitude*radians)*math.Cos(b.Latitude*radians)*haversine(b.Longitude-a.Longitude)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}
