version: 1
name: sample
description: A scenario in the first version of the format.
topology:
  links: [[r1, r2], {between: [r2, r3], delay: 5ms, rate: 100Mbps, loss: 1%}, [r1, r3]]
  link: {delay: 10ms}
  producers: [r3]
  consumers: [r1]
catalog: {objects: 10000, size: 1KiB, chunk: 256B}
workload:
  kind: zipf
  alpha: 0.8
  arrivals: poisson
  rate: 2000
  warmup: 10000
  requests: 20000
cache:
  size: 100
  overrides: [{at: core, size: 1%, eviction: sieve}]
policies:
  - lce
  - {name: fix, p: 0.1}
  - {name: lce, eviction: fifo, label: FIFO}
sweep: {cache.size: [50, 100]}
seeds: 2
events: [{at: 5s, link: [r1, r3], state: down}, {at: 7s, router: r2, state: restart}]
