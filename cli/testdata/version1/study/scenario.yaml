version: 1
name: abc
description: "Age-based cooperative caching (ABC) against LRU and FIFO on CERNET2, with the producer and most of the users in Beijing."
topology:
  name: cernet2
  link: {rate: unlimited, loss: 0%, queue: 1000}
catalog:
  objects: 8369
  size: {distribution: fixed, mean: 1MB}
workload:
  kind: zipf
  alpha: 0.953
  q: 0
  arrivals: poisson
  user_rate: 0.1
  users: {each: "767", at: {Beijing: 21859}}
  warmup: 0
  duration: 200ms
  window: 1
  speedup: 1
  timeout: 1s
  retries: 4
cache:
  size: 100MB
  at: [all]
  eviction: lru
aggregation: true
policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: lce, eviction: fifo, label: FIFO}
  - name: abc
    eviction: age
    label: ABC
    base_age: 10s
    expiry: lazy
    max_age: 1m0s
    popularity: known
    weight: share
  - name: abc
    eviction: age
    label: ABC top
    base_age: 10s
    expiry: lazy
    max_age: 1m0s
    popularity: known
    weight: top
measure:
  estimators: false
  interval: 10s
seeds: 1
