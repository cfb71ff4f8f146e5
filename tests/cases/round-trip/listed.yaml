# With the other scenarios in this folder and every-key.yaml, this sets every key of the schema.
format: 1
name: Listed in full
seed: 5
start: 2027-01-01
horizon: 2 years
currency: CHF
discount_rate: 4%
defaults: {pmu_cost: 5, gateway_cost: 9, gateway_lease: 1}
grid:
  buses:
    - {id: a, name: Alder, lon: 8, lat: 50, kv: 380}
    - {id: b, lon: 9, lat: 50, zero_injection: true}
    - {id: c, lon: 9, lat: 51, status: in service}
    - {id: d, lon: 8, lat: 51}
  branches: [{id: ab, from: a, to: b}, {id: bc, from: b, to: c}, {id: cd, from: c, to: d}]
carrier:
  nodes:
    - {id: A, name: Ash, lon: 8, lat: 50.5, gateway_cost: 4, gateway_lease: 0.5}
    - {id: B, lon: 9, lat: 50.5}
    - {id: d, lon: 8, lat: 51, in_substation: true}
  links:
    - {from: A, to: B, length_km: 90, delay_ms: 2, route: [[8, 50.5], [8.5, 50.6], [9, 50.5]]}
    - {from: B, to: A, route: [[9, 50.5], [8.5, 50.6], [8, 50.5]]}
  links_for_sale:
    - {id: Bd, from: B, to: d, cost: 7, lease: 0.3, lead_time: 6 weeks, status: planned}
    - {id: Ad, from: A, to: d, cost: 8, in_service: false}
  ducts: {within_m: 200, min_km: 2}
  both_directions: two_links
sites: [{id: a, likelihood: 0.9}, {id: b, pmu_cost: 6}, {id: c}, {id: d}]
control_centers: [{id: hq, name: Head office, lon: 8.5, lat: 50.4}]
offer_rule:
  - {id: fiber, nearest: 2, cost: 1, cost_per_km: 0.01}
  - {id: lte, nodes: [d], cost: 2, delay_ms: 20, lead_time: 2 days, failures: {per_year: 3, mttr: 1 hour}}
offers:
  - {site: a, node: A, cost: 2, delay_ms: 1, lead_time: 5 days, access: fiber, route: [[8, 50], [7.9, 50.2], [8, 50.5]]}
groups: [{id: south, sites: [a, b], redundancy: 1, limit_ms: 80}]
shared_risks:
  - {id: flood, circle: {lon: 9, lat: 50.5, radius_km: 5}, sites_inside: lost}
  - {id: fire, area: {wkt: "POLYGON ((7.9 50.4, 8.1 50.4, 8.1 50.6, 7.9 50.6, 7.9 50.4))"}}
built:
  sites: [b]
  gateways: [B]
  access_links:
    - {site: b, node: B, length_km: 70, delay_ms: 3, route: [[9, 50], [9.1, 50.2], [9, 50.5]]}
    - {site: hq, node: B}
  carrier_links: [Bd]
on_order: {gateways: [A]}
continues:
  after: 40 days
  began: 2026-11-22
  balance: 30
  arrears: 2
  leases_accrued: 0.5
  orders: [{kind: gateway, id: A, lead_time: 4 days, install_time: 2 days}]
rollout:
  redundancy: 1
  schedule:
    - {at: 30 days, deploy: a, paid: true, observe: {a: 0}, last: true, buy: [{kind: gateway, id: d}]}
  upgrades: [{at: 300 days, redundancy: 2, groups: [south]}, {at: 400 days, redundancy: 2, share: 0.5}]
budget: {amounts: [90, 80, 70], every: 200 days, until: 500 days, carry_over: false}
work: {lead_time: {carrier_link: 3 weeks}}
failures:
  carrier_node: {per_year: 0.1, mttr: 4 hours}
  access_link: {per_year: 0.2, mttr: 5 hours}
  pmu: {per_year: 0.3, mttr: 6 hours}
  control_center: {per_year: 0.4, mttr: 7 hours}
  access: {fiber: {per_year: 0.5}}
  storms: [{per_year: 1, radius_km: 30, mttr: 1 day, kinds: [carrier_link], lon: 8.5, lat: 50.5}]
verification: {scope: [carrier_node, gateway, shared_risk], regions: {radius_km: [10]}}
observability:
  redundancy: 1
  buses: [a, b, c]
  scope: [pmu, gateway]
  zero_injection: true
  priorities: [{min_kv: 345, weight: 3}, {bus: b, weight: 0.5, redundancy: 0}]
latency: {limit_ms: 100, pmu_ms: 7, gateway_ms: 1.5, node_ms: 0.7, per_km_ms: 0.006}
planner: {policy: greedy, guard: true, carrier_aware: false}
plan:
  gap: 1%
  max_nodes: 50
  max_rounds: 60
  sites: [c]
  access_links: {c: [B]}
  carrier_links: [Ad]
  steps: [{at: 60 days, deploy: c}]
