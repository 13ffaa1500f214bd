# Part of the study wave: WAVE by the number of chunks in an object.
name: wave-chunks
description: >-
  WAVE on a transit-stub network, by the number of chunks in an object.

topology:
  name: transit-stub   # 5 transit routers, 5 stub domains of 10, 1,000 users, 10 producers

catalog: {objects: 100000, size: 1GB}

workload:
  kind: zipf
  alpha: 0.85
  arrivals: poisson
  rate: 1              # the paper gives neither a rate nor a length
  warmup: 10000
  requests: 5000

cache: {size: 10GB}

policies:
  - {name: wave, base: 2, label: WAVE}

sweep:
  catalog.chunks: [1, 10, 100, 1000]

seeds: 3
