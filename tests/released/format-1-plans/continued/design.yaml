# The network that a run ended with: input for `gridsim verify`, or for a later run.
# Its day 0 is that run's horizon. `continues` has the books as they stood then.
format: 1
name: Nine buses
seed: 3
start: "2027-07-01"
horizon: 6 months
currency: EUR
discount_rate: 0.0
work:
  lead_time: {}
  install_time: {}
failures:
  carrier_link: {mttf: 1 year, mttr: 2 days}
  pmu: {mttf: 2 years, mttr: 1 day}
verification:
  scope: [carrier_node, carrier_link, gateway, access_link, shared_risk]
  max_failure_sets: 50000000
  samples: 200000
  availability_states: 1000000
observability: {redundancy: 1, zero_injection: false}
planner: {policy: plan, carrier_aware: true, likelihood: 0.5, lease_years: 10}
hindsight: {optimum: false, max_nodes: 1000}
plan:
  access_links:
    "1": ["1"]
    "2": ["2"]
    "4": ["4"]
    "5": ["5"]
    "6": ["6"]
    control: ["1", "8"]
budget: {amount: 150000, every: 1 year, until: 1645 days, growth: 0.0, carry_over: true, queue: fifo}
carrier:
  nodes:
  - {id: "1", name: Ashford, lon: 7.0, lat: 51.0, gateway_cost: 8000, in_substation: true}
  - {id: "2", name: Brook, lon: 7.6, lat: 51.3, gateway_cost: 8000, in_substation: true}
  - {id: "3", name: Castle, lon: 8.4, lat: 51.4, gateway_cost: 8000, in_substation: true}
  - {id: "4", name: Dale, lon: 9.1, lat: 51.1, gateway_cost: 8000, in_substation: true}
  - {id: "5", name: Elm, lon: 9.0, lat: 50.5, gateway_cost: 8000, in_substation: true}
  - {id: "6", name: Ferry, lon: 8.2, lat: 50.2, gateway_cost: 8000, in_substation: true}
  - {id: "7", name: Glen, lon: 7.3, lat: 50.4, gateway_cost: 8000, in_substation: true}
  - {id: "8", name: Heath, lon: 8.1, lat: 50.8, gateway_cost: 8000, in_substation: true}
  - {id: "9", name: Isle, lon: 9.8, lat: 50.7, gateway_cost: 8000, in_substation: true}
  links:
  - {id: "1-2", from: "1", to: "2", length_km: 53.518}
  - {id: "2-3", from: "2", to: "3", length_km: 56.66}
  - {id: "3-4", from: "3", to: "4", length_km: 59.045}
  - {id: "4-5", from: "4", to: "5", length_km: 67.086}
  - {id: "5-6", from: "5", to: "6", length_km: 65.838}
  - {id: "6-7", from: "6", to: "7", length_km: 67.682}
  - {id: "7-1", from: "7", to: "1", length_km: 69.983}
  - {id: "2-8", from: "2", to: "8", length_km: 65.67}
  - {id: "8-6", from: "8", to: "6", length_km: 67.091}
  - {id: "4-9", from: "4", to: "9", length_km: 66.242}
  - {id: "9-5", from: "9", to: "5", length_km: 60.685}
sites:
- {id: "1", name: Ashford, lon: 7.0, lat: 51.0, pmu_cost: 43000}
- {id: "2", name: Brook, lon: 7.6, lat: 51.3, pmu_cost: 43000}
- {id: "3", name: Castle, lon: 8.4, lat: 51.4, pmu_cost: 43000}
- {id: "4", name: Dale, lon: 9.1, lat: 51.1, pmu_cost: 43000}
- {id: "5", name: Elm, lon: 9.0, lat: 50.5, pmu_cost: 43000}
- {id: "6", name: Ferry, lon: 8.2, lat: 50.2, pmu_cost: 43000}
- {id: "7", name: Glen, lon: 7.3, lat: 50.4, pmu_cost: 43000}
- {id: "8", name: Heath, lon: 8.1, lat: 50.8, pmu_cost: 43000}
- {id: "9", name: Isle, lon: 9.8, lat: 50.7, pmu_cost: 43000}
control_centers:
- {id: control, lon: 7.5, lat: 50.8}
offers:
- {site: "1", node: "1", cost: 0, length_km: 0.0}
- {site: "1", node: "2", cost: 4000, lease: 9000, length_km: 53.518}
- {site: "1", node: "7", cost: 4000, lease: 9000, length_km: 69.983}
- {site: "2", node: "2", cost: 0, length_km: 0.0}
- {site: "2", node: "1", cost: 4000, lease: 9000, length_km: 53.518}
- {site: "2", node: "3", cost: 4000, lease: 9000, length_km: 56.66}
- {site: "3", node: "3", cost: 0, length_km: 0.0}
- {site: "3", node: "2", cost: 4000, lease: 9000, length_km: 56.66}
- {site: "3", node: "4", cost: 4000, lease: 9000, length_km: 59.045}
- {site: "4", node: "4", cost: 0, length_km: 0.0}
- {site: "4", node: "3", cost: 4000, lease: 9000, length_km: 59.045}
- {site: "4", node: "9", cost: 4000, lease: 9000, length_km: 66.242}
- {site: "5", node: "5", cost: 0, length_km: 0.0}
- {site: "5", node: "9", cost: 4000, lease: 9000, length_km: 60.685}
- {site: "5", node: "6", cost: 4000, lease: 9000, length_km: 65.838}
- {site: "6", node: "6", cost: 0, length_km: 0.0}
- {site: "6", node: "5", cost: 4000, lease: 9000, length_km: 65.838}
- {site: "6", node: "8", cost: 4000, lease: 9000, length_km: 67.091}
- {site: "7", node: "7", cost: 0, length_km: 0.0}
- {site: "7", node: "6", cost: 4000, lease: 9000, length_km: 67.682}
- {site: "7", node: "1", cost: 4000, lease: 9000, length_km: 69.983}
- {site: "8", node: "8", cost: 0, length_km: 0.0}
- {site: "8", node: "2", cost: 4000, lease: 9000, length_km: 65.67}
- {site: "8", node: "6", cost: 4000, lease: 9000, length_km: 67.091}
- {site: "9", node: "9", cost: 0, length_km: 0.0}
- {site: "9", node: "5", cost: 4000, lease: 9000, length_km: 60.685}
- {site: "9", node: "4", cost: 4000, lease: 9000, length_km: 66.242}
- {site: control, node: "1", cost: 4000, lease: 9000, length_km: 41.522}
- {site: control, node: "8", cost: 4000, lease: 9000, length_km: 42.167}
- {site: control, node: "7", cost: 4000, lease: 9000, length_km: 46.664}
shared_risks: []
grid:
  buses:
  - {id: "1", name: Ashford, lon: 7.0, lat: 51.0}
  - {id: "2", name: Brook, lon: 7.6, lat: 51.3}
  - {id: "3", name: Castle, lon: 8.4, lat: 51.4}
  - {id: "4", name: Dale, lon: 9.1, lat: 51.1}
  - {id: "5", name: Elm, lon: 9.0, lat: 50.5}
  - {id: "6", name: Ferry, lon: 8.2, lat: 50.2}
  - {id: "7", name: Glen, lon: 7.3, lat: 50.4}
  - {id: "8", name: Heath, lon: 8.1, lat: 50.8}
  - {id: "9", name: Isle, lon: 9.8, lat: 50.7}
  branches:
  - {from: "1", to: "2"}
  - {from: "2", to: "3"}
  - {from: "3", to: "4"}
  - {from: "4", to: "5"}
  - {from: "5", to: "6"}
  - {from: "6", to: "7"}
  - {from: "7", to: "1"}
  - {from: "2", to: "8"}
  - {from: "8", to: "6"}
  - {from: "4", to: "9"}
  - {from: "9", to: "5"}
groups:
- {id: "1", sites: ["1"], redundancy: 0}
- {id: "2", sites: ["2"], redundancy: 0}
- {id: "3", sites: ["3"], redundancy: 0}
- {id: "4", sites: ["4"], redundancy: 0}
- {id: "5", sites: ["5"], redundancy: 0}
- {id: "6", sites: ["6"], redundancy: 0}
- {id: "7", sites: ["7"], redundancy: 0}
- {id: "8", sites: ["8"], redundancy: 0}
- {id: "9", sites: ["9"], redundancy: 0}
built:
  sites: ["2", "5"]
  gateways: ["1", "2", "5"]
  access_links:
  - {site: "2", node: "2"}
  - {site: "5", node: "5"}
  - {site: control, node: "1"}
on_order:
  sites: []
  gateways: []
  access_links: []
continues:
  after: 181 days
  began: "2027-01-01"
  balance: 36000
  arrears: 0
  leases_accrued: 4463.013699
  orders: []
rollout:
  redundancy: 0
  schedule:
  - {at: 184 days, deploy: "1", redundancy: 0}
  - {at: 184 days, deploy: "1", redundancy: 0, observe: {"1": 1, "2": 1}}
  - {at: 184 days, deploy: "4", redundancy: 0, observe: {"3": 1, "4": 1, "9": 1}}
  - {at: 184 days, deploy: "6", redundancy: 0, observe: {"5": 1, "6": 1, "7": 1, "8": 1}}
