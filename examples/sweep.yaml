# A sweep over cache size with several seeds, which gives curves and confidence intervals.
#
# Every setting of the sweep runs under every policy and seed: 3 x 2 x 3 = 18 runs.
# With --backend sim they share the cores, and --shard or --slurm spreads them over machines.
name: sweep
description: How the hit ratio of two policies grows with the caches, on a small tree.

topology:
  links: [[root, left], [root, right], [left, a], [left, b], [right, c], [right, d]]
  link: {delay: 2ms}
  producers: [root]
  consumers: [a, b, c, d]

catalog: {objects: 1000, size: 1KiB}

workload: {kind: zipf, alpha: 0.8, rate: 2000, warmup: 1500, requests: 1500}

policies: [lce, lcd]

sweep:
  cache.size: [10, 20, 40]   # any key with a single value will do; a second key multiplies the runs

seeds: 3                     # each seed gives every policy the same requests
