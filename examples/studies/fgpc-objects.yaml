# Part of the study fgpc: the same policies by object size.
name: fgpc-objects
description: >-
  MPC, FGPC and D-FGPC against LRU on three edge routers, by object size.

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

cache: {at: edge, size: 750MB}

measure: {interval: 1000s}

policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: mpc, threshold: 5, label: MPC}
  - {name: fgpc, threshold: 5, label: FGPC}
  - {name: fgpc, threshold: 6, label: FGPC threshold 6}   # if a count must exceed 5
  - {name: dfgpc, beta: 15, label: D-FGPC}   # a threshold of 5 at 750 MB and 250 requests per minute

sweep:
  catalog.size: [0.5MB, 1MB, 1.5MB, 2MB, 2.5MB, 3MB]

seeds: 5
