# Web pages and video share the caches: results for each class of traffic.
#
# Caches that are sized in bytes let one video push out many pages.
name: classes
description: Small pages and large videos compete for the same caches, under three evictions.

topology:
  links: [[origin, metro], [metro, east], [metro, west]]
  link: {delay: 5ms}
  producers: [origin]
  consumers: [east, west]

workload:
  rate: 1000
  warmup: 5000
  requests: 4000
  classes:               # each has objects and a popularity of its own
    - name: web
      weight: 9          # nine requests in ten
      objects: 2000
      alpha: 0.9
      size: {distribution: lognormal, mean: 2KB, deviation: 1KB, max: 8KB}
    - name: video
      weight: 1
      objects: 300
      alpha: 0.7
      size: 64KB
      chunk: 8KB

cache: {size: 500KB}

policies:
  - {name: lce, eviction: lru}
  - {name: lce, eviction: lfu}
  - {name: lce, eviction: s3fifo}
