# The study abc at full size: age-based caching against LRU and FIFO on CERNET2.
name: abc
description: >-
  Age-based cooperative caching (ABC) against LRU and FIFO on CERNET2, with the producer and most
  of the users in Beijing.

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

policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: lce, eviction: fifo, label: FIFO}
  - {name: abc, base_age: 10s, max_age: 60s, weight: share, label: ABC}
  - {name: abc, base_age: 10s, max_age: 60s, weight: top, label: ABC top}   # not the paper's weight

seeds: 3
