horizon: 1 year
defaults: {gateway_cost: 1, pmu_cost: 5}
grid:
  buses: [{id: a, lon: 8, lat: 50}, {id: b, lon: 9, lat: 50}, {id: c, lon: 9, lat: 51}]
  branches: [{from: a, to: b}, {from: b, to: c}]
carrier: {grid: true}
control_centers: [{id: hq, lon: 8.5, lat: 50.4}]
offer_rule: {nearest: 2, cost: 1}
observability: {}
plan: {spend: 12, include: [a], exclude: [b]}
