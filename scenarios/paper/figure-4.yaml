name: "Figure 4: cost against the offers per site"
scenario: ../paper.yaml
replications: 100
vary:
  planner.policy: [roa, greedy, forecast]
  rollout.redundancy: [0, 1, 2]
  synthetic.offers_per_site: [4, 8, 12, 20]
