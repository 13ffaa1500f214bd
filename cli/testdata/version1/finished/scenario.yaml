version: 1
name: stored
description: "Two classes on a triangle, with loss, a failed link and a sweep."
topology:
  links:
    - {between: [a, b], delay: 5ms, loss: 2%}
    - {between: [b, c]}
    - {between: [a, c], delay: 20ms, rate: 10Mbps, queue: 50}
  link: {delay: 1ms, rate: unlimited, loss: 0%, queue: 1000}
  producers: [a]
  consumers: [b, c]
catalog:
  objects: 40
  size: {distribution: uniform, min: 1KB, max: 4KB}
  chunk: 1KB
workload:
  kind: zipf
  alpha: 0.8
  q: 0
  classes: [{name: pages, weight: 3, kind: zipf}, {name: videos, weight: 1, kind: zipf, alpha: 1.2}]
  arrivals: poisson
  rate: 100
  warmup: 50
  requests: 150
  window: 2
  speedup: 1
  timeout: 1s
  retries: 4
cache:
  at: [all]
  eviction: lru
  overrides: [{at: [a], eviction: fifo}]
aggregation: true
policies:
  - {name: lce, eviction: lru, label: lce}
  - {name: fix, eviction: lru, label: fix, p: 0.5}
measure:
  estimators: true
  interval: 1s
events:
  - {at: 1s, link: [a, b], state: down}
seeds: 1
sweep:
  cache.size: [10, 20]
