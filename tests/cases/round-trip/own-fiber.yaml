horizon: 1 year
defaults: {gateway_cost: 1}
grid:
  buses: [{id: a, lon: 8, lat: 50}, {id: b, lon: 9, lat: 50}, {id: c, lon: 9, lat: 51}]
  branches:
    - {from: a, to: b, length_km: 80, route: [[8, 50], [8.5, 50.1], [9, 50]]}
    - {from: b, to: c}
    - {from: c, to: a, fiber: false}
carrier: {grid: true}
control_centers: [{id: hq, lon: 8.5, lat: 50.4}]
offer_rule: {nearest: 2, cost: 1}
rollout: {deployments: {sites: placement, seen: 2, from: 1 day, per_year: 12, arrivals: even}}
built: {sites: [c], linked_at_own_node: true}
