# Edge caches in an access network: does it pay to keep only what is popular?
name: three-tier
description: >-
  80% of the requests go to a few popular objects, and the rest to a long tail that would flush
  them out. MPC and FGPC count requests to tell the two apart.

topology:
  name: three-tier     # the producer on a core router, 3 aggregation routers, an edge router under each

catalog:
  objects: 50000
  size: 1KiB

workload:
  kind: pareto
  share: 80%           # of the requests ...
  popular: 125         # ... go to this many objects
  rate: 2000           # requests per second, all consumers together
  warmup: 6000         # not counted, while the routers learn what is popular
  requests: 6000       # so each run takes 6 s when emulated

cache:
  size: 100            # chunks per cache
  at: edge             # only the routers that have a consumer

policies:
  - {name: lce, eviction: lru, label: LRU}   # the baseline: keep everything, drop the least recent
  - {name: lce, eviction: lfu, label: LFU}   # keep everything, drop the least used
  - {name: mpc, threshold: 5}    # keep only chunks that were asked for 5 times
  - {name: fgpc, threshold: 5}   # the same, but fill free room with anything, so it starts faster

seeds: 1               # 5 or more give confidence intervals, and take moments with --backend sim
