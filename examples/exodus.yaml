# Objects of several chunks on a 97-router ISP map: does WAVE beat caching chunk by chunk?
name: exodus
description: >-
  Objects of four chunks on Exodus (AS 3967) as measured by Rocketfuel. WAVE moves the first
  chunks of an object towards its users, and more of them each time that it is asked for.

topology:
  name: exodus         # 39 backbone routers, 58 gateways with a consumer each, 266 links of 2 ms

catalog:
  objects: 500
  size: 4KiB
  chunk: 1KiB          # a request is for 4 chunks, fetched in order

workload:
  kind: zipf
  alpha: 1.0
  rate: 250            # requests per second, which makes 1,000 Interests per second
  warmup: 1000         # not counted, while the caches fill
  requests: 1500       # so each run takes 10 s when emulated

cache:
  size: 40             # chunks per router: ten whole objects

policies:
  - lce                # the baseline: a copy of every chunk in every cache on the way
  - lcd                # a copy one cache further downstream at each hit
  - {name: wave, base: 2}   # one chunk of an object moves downstream, then two more, then the rest

seeds: 1               # 5 or more give confidence intervals, and take moments with --backend sim
