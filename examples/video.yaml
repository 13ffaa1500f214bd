# Video downloads over a bottleneck: goodput, download time, fairness and queues.
#
# Each viewer's window grows until the bottleneck's queue marks packets, and then shrinks.
name: video
description: >-
  Three viewers download videos through one 20 Mbit/s link. A cache on their side of it answers
  the popular ones at the speed of their own links.

topology:
  links:
    - {between: [origin, metro], rate: 20Mbps, delay: 10ms}   # the bottleneck
    - [metro, a]
    - [metro, b]
    - [metro, c]
  link: {rate: 50Mbps, delay: 2ms}
  producers: [origin]
  consumers: [a, b, c]

catalog: {objects: 30, size: 1MB, chunk: 8KB}

workload:
  alpha: 1
  arrivals: closed     # a viewer asks for the next video when the last one has arrived
  user_rate: 100       # after a pause of 10 ms on average
  warmup: 12
  requests: 24

cache: {size: 8MB, at: [metro]}

policies: [none, lce]

measure: {rank_by: goodput_bps}

sweep:
  workload.window: [aimd, cubic]   # or a number, for a fixed window
