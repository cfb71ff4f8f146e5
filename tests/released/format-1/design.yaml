# The network that a run ended with: input for `gridsim verify`, or for a later run.
# Its day 0 is that run's horizon, and the budget's periods start anew there.
format: 1
name: Nearly every key
seed: 3
start: '2029-01-01'
horizon: 2 years
currency: EUR
discount_rate: 0.03
work:
  lead_time: {pmu: 2 weeks, gateway: 1 week, access_link: 3 days}
  install_time: {pmu: 1 day}
  installation_crews: 1
  carrier_repair_crews: 1
  utility_repair_crews: 1
failures:
  carrier_link: {per_1000km_year: 20.0, mttr: 1 day, repair_law: lognormal, repair_shape: 0.8}
  gateway: {per_year: 2.0, mttr: 8 hours, failure_law: weibull, failure_shape: 1.5}
  shared_risk: {mttf: 1 year, mttr: 3 days}
  components:
  - {kind: pmu, id: b, mttf: 6 months, mttr: 1 day}
  storms:
  - {id: gale, per_year: 2.0, radius_km: 40.0, mttr: 2 days, damage: 0.5}
verification:
  scope: [carrier_node, carrier_link, gateway, access_link, shared_risk]
  max_failure_sets: 1000
  samples: 100
  availability_states: 5000
planner: {policy: forecast, carrier_aware: true, likelihood: 0.4, lease_years: 5.0}
hindsight: {optimum: true, max_nodes: 10}
budget:
  amount: 20.808
  every: 1 quarter
  growth: 0.02
  carry_over: true
  cuts: {chance: 0.1, share: 0.5}
  queue: priority
carrier:
  nodes:
  - {id: A, lon: 8.0, lat: 50.5, gateway_lease: 0.5, gateway_cost: 4}
  - {id: B, lon: 9.0, lat: 50.5, gateway_lease: 1, gateway_cost: 9}
  - {id: C, lon: 8.5, lat: 51.0, gateway_lease: 1, gateway_cost: 9}
  links:
  - {id: A-B, from: A, to: B, length_km: 70.728}
  - {id: A-B#2, from: A, to: B, length_km: 90.0}
  - {id: BC, from: B, to: C, length_km: 65.791}
  - {id: C-A, from: C, to: A, length_km: 65.791}
sites:
- {id: a, lon: 8.0, lat: 50.0, pmu_cost: 5, likelihood: 0.9}
- {id: b, lon: 9.0, lat: 50.0, pmu_cost: 6}
- {id: c, lon: 9.0, lat: 51.0, pmu_cost: 5}
control_centers:
- {id: hq, lon: 8.5, lat: 50.5}
- {id: spare, lon: 8.1, lat: 51.0}
offers:
- {site: a, node: A, cost: 2, lease: 0.2, length_km: 60.0}
- {site: a, node: B, cost: 1.90257, lease: 0.190257, length_km: 90.257}
- {site: a, node: C, cost: 2.16683, lease: 0.216683, length_km: 116.683}
- {site: b, node: B, cost: 1.55598, lease: 0.155598, length_km: 55.598}
- {site: b, node: A, cost: 1.90257, lease: 0.190257, length_km: 90.257}
- {site: b, node: C, cost: 2.16683, lease: 0.216683, length_km: 116.683}
- {site: c, node: C, cost: 1.34989, lease: 0.134989, length_km: 34.989}
- {site: c, node: B, cost: 1.55598, lease: 0.155598, length_km: 55.598}
- {site: c, node: A, cost: 1.89669, lease: 0.189669, length_km: 89.669}
- {site: hq, node: A, cost: 1.35364, lease: 0.135364, length_km: 35.364}
- {site: hq, node: B, cost: 1.35364, lease: 0.135364, length_km: 35.364}
- {site: hq, node: C, cost: 1.55598, lease: 0.155598, length_km: 55.598}
- {site: spare, node: C, cost: 1.27991, lease: 0.127991, length_km: 27.991}
- {site: spare, node: A, cost: 1.56041, lease: 0.156041, length_km: 56.041}
- {site: spare, node: B, cost: 1.84262, lease: 0.184262, length_km: 84.262}
shared_risks:
- id: duct
  components:
  - {kind: carrier_link, id: A-B}
  - {kind: access_link, site: a, node: A}
grid:
  buses:
  - {id: a, lon: 8.0, lat: 50.0}
  - {id: b, lon: 9.0, lat: 50.0}
  - {id: c, lon: 9.0, lat: 51.0}
  branches:
  - {from: a, to: b}
groups:
- id: south
  sites: [a, b]
  redundancy: 2
  link_every_pmu: true
  priority: 2
- id: c
  sites: [c]
  redundancy: 1
built:
  sites: [a, b, c]
  gateways: [A, B, C]
  access_links:
  - {site: a, node: B}
  - {site: a, node: C}
  - {site: b, node: A}
  - {site: b, node: B}
  - {site: c, node: B}
  - {site: c, node: C}
  - {site: hq, node: A}
  - {site: hq, node: B}
  - {site: spare, node: C}
on_order:
  sites: []
  gateways: []
  access_links: []
rollout:
  redundancy: 0
  schedule: []
