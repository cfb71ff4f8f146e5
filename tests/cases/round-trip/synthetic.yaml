horizon: 1 year
synthetic: {sites: 3, nodes: 4, offers_per_site: 2, costs: [2, 9], link_cost_factor: 0.1}
rollout: {deployments: {from: 1 day, within: 6 months}}
