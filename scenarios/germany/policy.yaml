# Which planning policy is cheapest? The first is the baseline.
name: The choice of policy
scenario: ../germany.yaml
replications: 100
vary:
  planner.policy: [forecast, greedy, roa]
