# Part of the study fgpc: the literal reading, with 20% of the catalogue popular.
name: fgpc-literal
description: >-
  MPC, FGPC and D-FGPC against LRU and LFU, if 20% of the catalogue draws 80% of the requests.

topology:
  name: three-tier
  params: {pcs: 25, pc_nodes: true}   # each PC has its own link of 100 Mbit/s

catalog: {objects: 500000, size: 1MB}

workload:
  kind: pareto
  share: 80%
  popular: 20%         # 100,000 objects
  split: consumer      # 20 of every 25 PCs ask for the popular objects, and 5 for the others
  arrivals: uniform
  gap: 5s..7s
  start: 100s..110s
  warmup: 15000s       # the final hit ratio is that of the last quarter of 20,000 s
  duration: 5000s
  timeout: 2s

cache: {at: edge}

measure: {interval: 1000s}

policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: lce, eviction: lfu, label: LFU}
  - {name: mpc, threshold: 5, label: MPC}
  - {name: fgpc, threshold: 5, label: FGPC}
  - {name: dfgpc, beta: 15, label: D-FGPC}   # a threshold of 5 at 750 MB and 250 requests a minute

sweep:
  cache.size: [0.05%, 0.1%, 0.15%, 0.2%, 0.25%, 0.3%]

seeds: 3
