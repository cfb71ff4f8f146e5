format: 1
name: Nearly every key
seed: 3
start: 2027-01-01
horizon: 2 years
replications: 2
first_replication: 1
currency: EUR
discount_rate: 3%
defaults: {pmu_cost: 5, gateway_cost: 9, gateway_lease: 1}
grid:
  buses: [{id: a, lon: 8, lat: 50}, {id: b, lon: 9, lat: 50}, {id: c, lon: 9, lat: 51}]
  branches: [{from: a, to: b}, {from: b, to: c, in_service: false}]
carrier:
  nodes:
    - {id: A, lon: 8, lat: 50.5, gateway_cost: 4, gateway_lease: 0.5}
    - {id: B, lon: 9, lat: 50.5}
    - {id: C, lon: 8.5, lat: 51}
  links: [{from: A, to: B}, {from: A, to: B, length_km: 90}, {id: BC, from: B, to: C}, {from: C, to: A}]
sites: [{id: a, likelihood: 0.9}, {id: b, pmu_cost: 6}, {id: c}]
control_centers: [{id: hq, lon: 8.5, lat: 50.5}, {id: spare, lon: 8.1, lat: 51}]
offer_rule: {nearest: 3, cost: 1, cost_per_km: 0.01, lease: 0.1, lease_per_km: 0.001, max_km: 200}
offers: [{site: a, node: A, cost: 2, lease: 0.2, length_km: 60}]
groups: [{id: south, sites: [a, b], redundancy: 0, link_every_pmu: true, priority: 2}]
shared_risks: [{id: duct, components: [{kind: carrier_link, id: A-B}, {kind: access_link, site: a, node: A}]}]
built: {sites: [b], gateways: [B], access_links: [{site: b, node: B}, {site: hq, node: B}]}
on_order: {gateways: [C]}
rollout:
  redundancy: 0
  schedule: [{at: 2027-02-01, deploy: south, priority: 1}, {at: 5 months, upgrade: south, redundancy: 1}]
  deployments: {sites: placement, seen: 1, share: [0.9, 1], from: 1 week, per_year: 6, arrivals: even}
  upgrades: [{at: 1 year, redundancy: 1}, {at: 14 months, redundancy: 2, most_critical: 1}]
budget: {amount: 20, every: 1 quarter, growth: 2%, carry_over: true, cuts: {chance: 0.1, share: 0.5}, queue: priority}
work:
  lead_time: {pmu: 2 weeks, gateway: 1 week, access_link: 3 days}
  install_time: {pmu: 1 day}
  installation_crews: 1
  carrier_repair_crews: 1
  utility_repair_crews: 1
failures:
  carrier_link: {per_1000km_year: 20, mttr: 1 day, repair_law: lognormal, repair_shape: 0.8}
  gateway: {per_year: 2, mttr: 8 hours, failure_law: weibull, failure_shape: 1.5}
  shared_risk: {mttf: 1 year, mttr: 3 days}
  components: [{kind: pmu, id: b, mttf: 6 months, mttr: 1 day}]
  storms: [{id: gale, per_year: 2, radius_km: 40, mttr: 2 days, damage: 0.5}]
  outages: [{id: works, at: 2028-03-01, duration: 6 hours, components: [{kind: control_center, id: hq}]}]
verification: {scope: [carrier_node, carrier_link, gateway, access_link, shared_risk], max_failure_sets: 1000, samples: 100, availability_states: 5000}
planner: {policy: forecast, carrier_aware: true, likelihood: 0.4, lease_years: 5}
hindsight: {optimum: true, max_nodes: 10}
