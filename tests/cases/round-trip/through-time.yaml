# The keys of retirements and spares, in a rollout that continues during a notice period.
horizon: 3 years
grid: {buses: [{id: a}, {id: b}], branches: [{from: a, to: b}]}
defaults: {gateway_cost: 5}
carrier: {nodes: [{id: N}, {id: M}]}
control_centers: [{id: hq}]
offers:
  - {site: a, node: N, cost: 1}
  - {site: a, node: M, cost: 1}
  - {site: hq, node: N, cost: 1}
  - {site: hq, node: M, cost: 1}
built: {sites: [a], gateways: [N], access_links: [{site: a, node: N}, {site: hq, node: N}]}
observability: {redundancy: 0}
retirements:
  - {id: copper, at: 200 days, notice: 200 days, components: [{kind: carrier_node, id: N}]}
continues: {after: 1 year, balance: 0, announced: [copper], observed: {b: 0}}
budget: {amount: 10, every: 1 year}
rollout: {schedule: [{at: 100 days, reroute: a}]}
failures: {pmu: {per_year: 1, mttr: 1 day}}
work: {spares: {pmu: 1}, restock: 8 weeks}
