# Five policies on China's 20-city academic backbone, under Zipf requests.
#
# To edit a copy:   cachenet examples cernet2 > mine.yaml
# To change a key:  cachenet run cernet2 --set cache.size=200
name: cernet2
description: Where should a backbone keep its copies? Five policies on CERNET2, with the producer in Beijing.

topology:
  name: cernet2        # 20 routers, 22 links of 10 ms, a consumer in every city

catalog:
  objects: 1000
  size: 1KiB           # each object is one chunk

workload:
  kind: zipf
  alpha: 0.9           # the higher, the more the top objects draw
  arrivals: poisson
  rate: 2000           # requests a second, all consumers together
  warmup: 7000         # not counted, while the caches fill
  requests: 5000       # so each run takes 6 s when emulated

cache:
  size: 20             # chunks a router: 2% of the catalogue

policies:
  - lce                # the baseline, as it is first: a copy in every cache on the way
  - lcd                # a copy one cache further down at each hit
  - edge               # a copy only in the cache of the city that asked
  - {name: abc, weight: top, base_age: 2s}   # a copy lives longer if popular and near the edge
  - none               # no caching, for scale

seeds: 1               # 5 or more give confidence intervals, and take moments with --backend sim
