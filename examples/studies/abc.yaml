# The study abc at full size: age-based caching against LRU and FIFO on CERNET2.
name: abc
description: >-
  Age-based cooperative caching (ABC) against LRU and FIFO on CERNET2, with the producer in Beijing.

topology:
  name: cernet2
  link: {rate: unlimited}   # sending 1 MB would take longer than the paper's delays allow

catalog: {objects: 8369, size: 1MB}

workload:
  kind: zipf
  alpha: 0.953         # 20% of the objects draw 80% of the requests
  users: {each: 767, at: {Beijing: 21859}}   # 36,432, with 60% in Beijing
  arrivals: poisson
  user_rate: 0.1
  duration: 100m

cache: {size: 100MB}

aggregation: false     # in the paper, a cache or the server answers every request

policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: lce, eviction: fifo, label: FIFO}
  - {name: abc, base_age: 10s, max_age: 60s, label: ABC}
  - {name: abc, base_age: 10s, max_age: 60s, expiry: eager, label: ABC eager}   # as in its Algorithm 1

seeds: 3
