# The study fgpc at full size: popularity thresholds at the edge, by cache size.
name: fgpc
description: >-
  MPC, FGPC and D-FGPC against LRU on three edge routers, by cache size.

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
  duration: 20000s
  timeout: 2s

cache: {at: edge}

measure: {interval: 1000s}

policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: mpc, threshold: 5, label: MPC}
  - {name: fgpc, threshold: 5, label: FGPC}
  - {name: fgpc, threshold: 6, label: FGPC threshold 6}   # if a count must exceed 5
  - {name: dfgpc, beta: 15, label: D-FGPC}   # a threshold of 5 at 750 MB and 250 requests per minute

sweep:
  cache.size: [0.05%, 0.1%, 0.15%, 0.2%, 0.25%, 0.3%]

seeds: 5
