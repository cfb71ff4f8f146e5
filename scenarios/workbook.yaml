# What `gridsim init workbook` writes into workbook.xlsx: six substations, three of them with
# a PMU, and two more PMUs to come. The network is made up, and the prices are assumed.
name: Six substations
start: 2027-01-01
horizon: 3 years
currency: USD
defaults: {pmu_cost: 43000, gateway_cost: 107000}
budget: {amount: 250000, every: 1 year}

sites:
  - {id: MIL, name: Old Mill, lon: 9.10, lat: 51.45}
  - {id: DAM, name: Upper Dam, lon: 9.55, lat: 51.50}
  - {id: WEI, name: Long Weir, lon: 9.80, lat: 51.30}
  - {id: HAR, name: Harbor, lon: 9.65, lat: 51.05}
  - {id: QUA, name: Quarry, lon: 9.20, lat: 51.00}
  - {id: FOR, name: Forest, lon: 8.85, lat: 51.15}
grid:
  branches:
    - {from: MIL, to: DAM}
    - {from: DAM, to: WEI}
    - {from: WEI, to: HAR}
    - {from: HAR, to: QUA}
    - {from: QUA, to: MIL}
    - {from: QUA, to: FOR}
control_centers:
  - {id: HQ, name: Control room, lon: 9.35, lat: 51.25}

carrier:
  nodes:
    - {id: North, lon: 9.35, lat: 51.42}
    - {id: East, lon: 9.65, lat: 51.25}
    - {id: South, lon: 9.35, lat: 51.08}
    - {id: West, lon: 9.05, lat: 51.25}
  links:
    - {id: L1, from: North, to: East}
    - {id: L2, from: East, to: South}
    - {id: L3, from: South, to: West}
    - {id: L4, from: West, to: North}

built:
  sites: [MIL, DAM, WEI]
  gateways: [North, East, West]
  access_links:
    - {site: HQ, node: North}
    - {site: HQ, node: West}
    - {site: MIL, node: North}
    - {site: MIL, node: West}
    - {site: DAM, node: North}
    - {site: WEI, node: East}
groups:
  - {id: River, sites: [DAM, WEI], redundancy: 1}
shared_risks:
  - id: North bridge
    components: [{kind: carrier_link, id: L1}, {kind: access_link, site: DAM, node: North}]
measurements:
  - {site: DAM, branch: DAM-WEI}
conditions:
  - {id: Work on L2, down: [{kind: carrier_link, id: L2}], redundancy: 0}

offers:
  - {site: QUA, node: South, cost: 12000, lease: 9000}
  - {site: QUA, node: West, cost: 25000, lease: 10000}
offer_rule:
  - {id: leased line, nearest: 2, cost: 15000, lease: 9000, lease_per_km: 50}
rollout:
  redundancy: 1
  schedule:
    - {at: 1 year, deploy: QUA}
    - {at: 2 years, deploy: HAR}
