# The study wave at full size: chunk-by-chunk caching against four others and none.
name: wave
description: >-
  WAVE against caching everywhere, at random, and in a CDN, on a transit-stub network.

topology:
  name: transit-stub   # 5 transit routers, 5 stub domains of 10, 1,000 users, 10 producers

catalog: {objects: 100000, size: 1GB, chunks: 100}

workload:
  kind: zipf
  alpha: 0.85
  arrivals: poisson
  rate: 1              # the paper gives neither a rate nor a length
  warmup: 20000
  requests: 20000

cache: {size: 10GB}

policies:
  - {name: wave, base: 2, label: WAVE}
  - {name: fix, p: 0.1, label: ProbCache}
  - {name: unicache, label: UniCache}
  - {name: lce, label: AllCache}
  - {name: cdn, label: CDN}
  - {name: none, label: Client-server}

seeds: 5
