# While $HOLD exists, the runs of lce finish and those of held do not.
name: held
topology:
  links: [[r1, r2]]
  producers: [r1]
  consumers: [r2]
workload: {requests: 40000}
policies: [lce, held]
seeds: 2
