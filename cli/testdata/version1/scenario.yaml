# A scenario as the first release read it. The folders beside it were written by that release.
version: 1
name: stored
description: Two classes on a triangle, with loss, a failed link and a sweep.
topology:
  links:
    - {between: [a, b], delay: 5ms, loss: 2%}
    - [b, c]
    - {between: [a, c], delay: 20ms, rate: 10Mbps, queue: 50}
  producers: [a]
  consumers: [b, c]
catalog: {objects: 40, size: {distribution: uniform, min: 1KB, max: 4KB}, chunk: 1KB}
workload:
  classes: [{name: pages, weight: 3}, {name: videos, alpha: 1.2}]
  rate: 100
  warmup: 50
  requests: 150
  window: 2
cache: {size: 10, overrides: [{at: a, eviction: fifo}]}
policies: [lce, {name: fix, p: 0.5}]
measure: {estimators: true, interval: 1s}
events: [{at: 1s, link: [a, b], state: down}]
sweep: {cache.size: [10, 20]}
