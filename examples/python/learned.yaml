# A learned admission policy against built-in ones: cachenet run learned.yaml --python learned.py
name: learned
description: >-
  Each edge router learns during the warm-up which chunks are asked for again soon, and then keeps
  only those. The baselines keep everything, or count requests.

topology:
  name: three-tier

catalog:
  objects: 10000

workload:
  alpha: 0.8
  rate: 2000
  warmup: 20000        # the model trains on these
  requests: 20000

cache:
  size: 100
  at: edge

policies:
  - {name: lce, eviction: lru, label: LRU}
  - {name: lce, eviction: lfu, label: LFU}
  - {name: lce, eviction: wtinylfu, label: W-TinyLFU}
  - mpc
  - learned            # with LRU eviction; it writes model-ROUTER-seedN.json into the working folder

seeds: 5
