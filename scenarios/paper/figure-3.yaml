name: "Figure 3: cost against the link cost factor"
scenario: ../paper.yaml
replications: 100
vary:
  planner.policy: [roa, greedy, forecast]
  rollout.redundancy: [0, 1, 2]
  synthetic.link_cost_factor: [0.001, 0.01, 0.1, 1, 10]
