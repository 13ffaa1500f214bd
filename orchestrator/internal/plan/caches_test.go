package plan_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/cachenet/cachenet/internal/testenv"
	"github.com/cachenet/cachenet/node"
	"github.com/cachenet/cachenet/orchestrator/internal/plantest"
	"github.com/cachenet/cachenet/topo"
)

func cacheOf(n node.Config) string {
	if n.Cache.InBytes {
		return fmt.Sprint(n.Cache.Size, "B")
	}
	return fmt.Sprint(n.Cache.Size)
}

func TestCacheSizes(t *testing.T) {
	for set, want := range map[string]string{
		"seeds=1":                                                "100 100 100",
		"cache.size=0":                                           "0 0 0",
		"cache.size=2MB":                                         "2000000B 2000000B 2000000B",
		"cache.size=1%":                                          "10 10 10",
		"cache.size=1%; catalog.chunk=256B":                      "40 40 40",
		"cache.size=1%; catalog.chunk=1000B":                     "10240B 10240B 10240B",
		"cache.at=edge":                                          "100 0 0",
		"cache.at=core":                                          "0 100 100",
		"cache.at=edge,c":                                        "100 0 100",
		"cache.total=100":                                        "34 33 33",
		"cache.total=30%":                                        "100 100 100",
		"cache.total=10KiB; cache.at=core":                       "0 5120B 5120B",
		"cache.total=4KiB":                                       "2048B 1024B 1024B",
		"cache={total: 100, by: betweenness}":                    "30 40 30", // 3, 4 and 3 pairs of nodes
		"cache={total: 80, by: eccentricity}":                    "30 20 30",
		"cache.overrides=[{at: core, size: 1MB}]":                "100 1000000B 1000000B",
		"cache={at: a, overrides: [{at: c, size: 7}]}":           "100 0 7",
		"cache={total: 9, overrides: [{at: a, size: 7}]}":        "7 5 4",
		"cache.overrides=[{at: all, size: 5}, {at: b, size: 0}]": "5 0 5",
	} {
		got := each(nodes(t, line, strings.Split(set, "; ")...), topo.Router, cacheOf)
		wantEqual(t, set, strings.Join(got, " "), want)
	}
}

func TestARoutersNameComesBeforeARole(t *testing.T) {
	const yaml = "topology: {links: [[all, core], [core, x]], producers: [x], consumers: [core]}"
	wantEqual(t, "by default", each(nodes(t, yaml), topo.Router, cacheOf), []string{"100", "100", "100"})
	wantEqual(t, "at core", each(nodes(t, yaml, "cache.at=core"), topo.Router, cacheOf), []string{"0", "100", "0"})
}

func TestATotalIsSharedOutExactlyAndInProportion(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		total := rapid.Int64Range(0, 1e9).Draw(r, "total")
		by := rapid.SampledFrom([]string{"betweenness", "degree", "closeness", "eccentricity", "graph", "stress"}).Draw(r, "by")
		run := plantest.New(t, fmt.Sprintf("topology: {name: cernet2}\ncatalog: {objects: 1}\ncache: {total: %d, by: %s}", total, by)).Runs[0]
		scores, err := run.Network.Centrality(by)
		if err != nil {
			r.Fatal(err)
		}
		sizes := each(run.Nodes(), topo.Router, func(n node.Config) int64 { return n.Cache.Size })
		sum, weight := int64(0), 0.0
		for i, size := range sizes {
			sum, weight = sum+size, weight+scores[i]
		}
		for i, size := range sizes {
			if due := float64(total) * scores[i] / weight; sum != total || math.Abs(float64(size)-due) >= 1 {
				r.Fatalf("router %d gets %d of %d, and is due %g", i, size, sum, due)
			}
		}
	})
}

func TestYardsticksAreForTheCachesThatConsumersMeetFirst(t *testing.T) {
	const fork = "topology: {links: [[a, c], [b, c]], producers: [c], consumers: [a, b]}\n"
	trace := "workload={file: " + testenv.Write(t, "ids.txt", "1\n2\n3\n1\n2\n3\n") + "}"
	for _, c := range []struct {
		set  []string
		want string
	}{
		{nil, "che 0.157 best_fixed 0.300"},
		{[]string{"cache.overrides=[{at: c, size: 5}]"}, "che 0.157 best_fixed 0.300"},
		{[]string{"cache.at=c"}, "che 0.157 best_fixed 0.300"},
		{[]string{"cache.overrides=[{at: a, size: 5}]"}, ""},
		{[]string{"cache.at=a"}, ""},
		{[]string{trace, "cache.size=2"}, ""},
		{[]string{trace, "cache={size: 2, at: c}"}, "best_fixed 0.667 belady 0.333"},
	} {
		found, err := plantest.New(t, fork, c.set...).Runs[0].Bounds(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, y := range found {
			got = append(got, fmt.Sprintf("%s %.3f", y.Name, y.HitRatio))
		}
		wantEqual(t, fmt.Sprint(c.set), strings.Join(got, " "), c.want)
	}
}
