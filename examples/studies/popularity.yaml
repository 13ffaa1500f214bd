# The study popularity at full size: how well four estimators rank chunks on Exodus.
name: popularity
description: >-
  Four estimators of popularity, measured at every router of Exodus and held against the requests
  that reach the producer.

topology:
  name: exodus
  link: {delay: 2ms, rate: 40Gbps, queue: 20000}   # room for a packet of every user, so none is lost

catalog:
  objects: 10000
  size: {distribution: normal, mean: 10MB, deviation: 9.8MB}   # at least one chunk
  chunk: 10KB

workload:
  kind: zipf
  users: 100..300      # on each gateway
  arrivals: closed     # a user has one Interest out at a time, and pauses between objects
  user_rate: 1
  window: 1
  duration: 100s

cache: {size: 100}

measure: {estimators: true}

policies:
  - {name: lce, eviction: lru}

sweep:
  aggregation: [false, true]
  workload.q: [0.5, 5]
  workload.alpha: [0.8, 1.0, 1.5, 2.0, 2.5]

seeds: 10
