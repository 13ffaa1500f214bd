package graph

import (
	"time"

	"github.com/cachenet/cachenet/internal/units"
)

// cernet2 follows a published description with 20 numbered nodes and 22 links. The operator confirms
// the cities and the four fast links; the other names are assigned by geography.
func cernet2() builtin { return builtin{name: "cernet2", make: makeCernet2} }

func makeCernet2(paramValues) (*Graph, error) {
	g := &Graph{}
	index := map[string]int{}
	for i, city := range []struct {
		name                string
		latitude, longitude float64
	}{
		{"Beijing", 39.90, 116.41}, {"Changchun", 43.82, 125.32}, {"Changsha", 28.23, 112.94},
		{"Chengdu", 30.57, 104.07}, {"Chongqing", 29.56, 106.55}, {"Dalian", 38.91, 121.61},
		{"Guangzhou", 23.13, 113.26}, {"Hangzhou", 30.27, 120.16}, {"Harbin", 45.80, 126.53},
		{"Hefei", 31.82, 117.23}, {"Jinan", 36.65, 117.12}, {"Lanzhou", 36.06, 103.83},
		{"Nanjing", 32.06, 118.80}, {"Shanghai", 31.23, 121.47}, {"Shenyang", 41.81, 123.43},
		{"Tianjin", 39.08, 117.20}, {"Wuhan", 30.59, 114.31}, {"Xiamen", 24.48, 118.09},
		{"Xian", 34.34, 108.94}, {"Zhengzhou", 34.75, 113.63},
	} {
		index[city.name] = i
		g.Routers = append(g.Routers, Router{Name: city.name, Located: true, Latitude: city.latitude, Longitude: city.longitude})
		g.Consumers = append(g.Consumers, Host{Router: i})
	}
	g.Producers = hostsAt(index["Beijing"])

	// route links each city to the next.
	route := func(rate units.Rate, cities ...string) {
		for i, city := range cities[1:] {
			g.addLink(index[cities[i]], index[city], Shape{Delay: new(units.Duration(10 * time.Millisecond)), Rate: &rate})
		}
	}
	const fast, slow = 10e9, 2.5e9
	route(fast, "Beijing", "Wuhan", "Nanjing", "Shanghai")
	route(fast, "Wuhan", "Guangzhou")
	route(slow, "Harbin", "Changchun", "Shenyang", "Beijing", "Tianjin", "Jinan", "Hefei", "Nanjing")
	route(slow, "Shenyang", "Dalian")
	route(slow, "Shanghai", "Hangzhou", "Xiamen", "Guangzhou")
	route(slow, "Beijing", "Zhengzhou", "Xian", "Chengdu", "Chongqing", "Wuhan", "Changsha")
	route(slow, "Xian", "Lanzhou")
	return g, nil
}
