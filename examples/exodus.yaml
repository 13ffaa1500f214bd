# Objects of many chunks on a 97-router ISP map: does WAVE beat caching chunk by chunk?
name: exodus
description: >-
  Objects of eight chunks on Exodus (AS 3967) as measured by Rocketfuel. WAVE moves the first
  chunks of an object towards its users, and more of them each time that it is asked for.

topology:
  name: exodus         # 39 backbone routers, 58 gateways with a consumer each, 266 links of 2 ms

catalog:
  objects: 500
  size: 8KiB
  chunk: 1KiB          # a request is for 8 chunks, fetched in order

workload:
  kind: zipf
  alpha: 1.0
  rate: 125            # requests a second, which makes 1,000 Interests a second
  warmup: 375          # not counted, while the caches fill
  requests: 500        # so each run takes 7 s when emulated

cache:
  size: 40             # chunks a router: five whole objects

policies:
  - lce                # the baseline: a copy of every chunk in every cache on the way
  - lcd                # a copy one cache further down at each hit
  - {name: fix, p: 0.1}   # each cache keeps one chunk in ten
  - {name: wave, base: 2} # 1, then 2, then 4 more chunks of an object move down

seeds: 1               # 5 or more give confidence intervals, and take moments with --backend sim
