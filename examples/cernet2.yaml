# WAVE, FGPC and ABC against three baselines, on China's 20-city academic backbone.
#
# To edit a copy:   cachenet examples cernet2 > mine.yaml
# To change a key:  cachenet run cernet2 --set cache.size=200
name: cernet2
description: Where should a backbone keep its copies? Six policies on CERNET2, with the producer in Beijing.

topology:
  name: cernet2        # 20 routers, 22 links of 10 ms, a consumer in every city

catalog:
  objects: 200
  size: 4KiB
  chunk: 1KiB          # four chunks per object, so WAVE can keep a part of one

workload:
  kind: zipf
  alpha: 0.9           # the higher, the more requests go to the top objects
  arrivals: poisson
  rate: 1000           # requests per second, all consumers together
  warmup: 3000         # not counted, while the caches fill
  requests: 2000       # so each run takes 5 s when emulated

cache:
  size: 16             # chunks per router: 2% of the catalogue

aggregation: false     # no Interest joins another's PIT entry, so each one is a hit or a miss

policies:              # each with its default parameters
  - lce                # the baseline, as it is first: a copy in every cache on the way
  - lcd                # a copy one cache further downstream at each hit
  - wave               # each request moves more of an object's chunks one cache downstream
  - fgpc               # a full cache takes only chunks that it was asked for 5 times
  - abc                # a copy is safe from eviction for a time that grows with its popularity
  - none               # no caching, for scale

seeds: 1               # 5 or more give confidence intervals, and take moments with --backend sim
