# A link fails and comes back: traffic takes a longer way, through colder caches.
#
#   producer - core --- 2 ms --- city - consumer
#                \               /
#                 north --- south      10 ms each
#
# Look at the report's charts over time, where the events are marked.
name: events
description: The direct link is down from 3 s to 6 s, and requests take a detour through two more routers.

topology:
  links:
    - {between: [core, city], delay: 2ms}
    - [core, north]
    - [north, south]
    - [south, city]
  link: {delay: 10ms}    # for the links that state no delay
  access: {delay: 1ms}   # for the links of the producer and the consumer
  producers: [core]
  consumers: [city]

catalog: {objects: 1000, size: 1KiB}

workload: {kind: zipf, alpha: 0.9, rate: 1000, warmup: 1s, duration: 8s}

cache: {size: 50}

policies: [lce, lcd]

events:                  # times count from the start of the run, warm-up included
  - {at: 3s, link: [core, city], state: down}
  - {at: 6s, link: [core, city], state: up}
