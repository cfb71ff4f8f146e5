# What does surviving one failure cost, or two? Every group gets the same redundancy from the
# start, and the budget is lifted so that each variant finishes.
name: The price of redundancy
scenario: ../germany.yaml
replications: 20
set:
  rollout.upgrades: []
  budget: null
vary:
  rollout.redundancy: [0, 1, 2]
