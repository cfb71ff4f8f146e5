name: "Figure 5: cost against the number of sites"
scenario: ../paper.yaml
replications: 100
vary:
  planner.policy: [roa, greedy, forecast]
  synthetic.nodes: [100, 200, 300]
  synthetic.sites: [39, 99, 149, 199]
