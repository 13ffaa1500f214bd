version: 1
name: sample
description: A scenario in the first version of the format.
topology:
  links:
    - {between: [r1, r2]}
    - {between: [r2, r3], delay: 5ms, rate: 100Mbps, loss: 1%}
    - {between: [r1, r3]}
  link: {delay: 10ms, rate: unlimited, loss: 0%, queue: 1000}
  producers: [r3]
  consumers: [r1]
catalog:
  objects: 10000
  size: {distribution: fixed, mean: 1KiB}
  chunk: 256B
workload:
  kind: zipf
  alpha: 0.8
  q: 0
  arrivals: poisson
  rate: 2000
  warmup: 10000
  requests: 20000
  window: 1
  speedup: 1
  timeout: 1s
  retries: 4
cache:
  at: [all]
  eviction: lru
  overrides: [{at: [core], size: 1%, eviction: sieve}]
aggregation: true
policies:
  - {name: lce, eviction: lru, label: lce lru}
  - {name: fix, eviction: lru, label: fix, p: 0.1}
  - {name: lce, eviction: fifo, label: FIFO}
measure:
  estimators: false
  interval: 200ms
events:
  - {at: 5s, link: [r1, r3], state: down}
  - {at: 7s, router: r2, state: restart}
seeds: 2
sweep:
  cache.size: [50, 100]
