name: small
topology:
  links: [[r1, r2]]
  producers: [r1]
  consumers: [r2]
catalog: {objects: 200}
workload: {rate: 1000, requests: 300}
cache: {size: 10}
policies: [lce, {name: fix, p: 0.5}]
