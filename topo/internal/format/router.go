package format

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/cachenet/cachenet/internal/textfile"
	"github.com/cachenet/cachenet/topo/internal/graph"
)

// router reads a node's attributes. The name is empty where they give none.
func (d *draft) router(attributes []attribute) (r graph.Router, err error) {
	var label, name string
	latitude, longitude := math.NaN(), math.NaN()
	for _, a := range attributes {
		switch textfile.Fold(a.name) {
		case "label":
			label = graph.Tidy(a.value)
		case "name":
			name = graph.Tidy(a.value)
		case "latitude", "lat":
			latitude, err = degrees(a)
		case "longitude", "lon", "long", "lng":
			longitude, err = degrees(a)
		case "cachenetdomain":
			if r.Domain, err = strconv.Atoi(strings.TrimSpace(a.value)); err != nil || r.Domain < 0 || r.Domain > graph.MaxRouters {
				err = fmt.Errorf("%s is %.40q; write a whole number from 1 to %d", a.name, a.value, graph.MaxRouters)
			}
		case "cachenetstub":
			if r.Stub, err = strconv.ParseBool(strings.TrimSpace(a.value)); err != nil {
				err = fmt.Errorf("%s is %.40q; write true or false", a.name, a.value)
			}
		}
		if err != nil {
			return r, err
		}
	}
	r.Name = cmp.Or(label, name)
	switch {
	case math.Abs(latitude) <= 90 && math.Abs(longitude) <= 360:
		r.Located, r.Latitude, r.Longitude = true, latitude, longitude
	case !math.IsNaN(latitude) && !math.IsNaN(longitude):
		d.offMap++
	}
	return r, nil
}

// degrees returns NaN for no value. A comma can only be decimal, as degrees never reach a thousand.
func degrees(a attribute) (float64, error) {
	if absent(a.value) {
		return math.NaN(), nil
	}
	value, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(graph.Tidy(a.value)), 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %.40q; write decimal degrees, as in -3.7", a.name, a.value)
	}
	return value, nil
}
