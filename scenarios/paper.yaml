# The basic settings of section VI of Shin, He and Zhang, "Robust and Cost-Effective Architecture
# Design for Smart Grid Communications". Each replication draws a new network and a new rollout.
# The studies in paper/ vary it as the paper's figures do.
format: 1
name: The paper's basic settings
horizon: 1 year
synthetic:
  sites: 99                      # with the control center, |P| = 100
  nodes: 200                     # |Q|
  offers_per_site: 5             # d
  costs: [1, 5]
  link_cost_factor: 0.01         # rho
rollout:
  redundancy: 1
  deployments: {share: [0.3, 0.7], within: 1 year}
