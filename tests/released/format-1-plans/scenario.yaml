name: Nine buses
seed: 3
start: 2027-01-01
horizon: 5 years
currency: EUR
grid: {buses: {file: buses.csv}, branches: {file: lines.csv}}
carrier: {grid: true}
control_centers: [{id: control, lon: 7.5, lat: 50.8}]
defaults: {pmu_cost: 43000, gateway_cost: 8000}
offer_rule: {nearest: 3, cost: 4000, lease: 9000}
observability: {redundancy: 1}
budget: {amount: 150000, every: 1 year, until: 5 years}
failures:
  carrier_link: {mttf: 1 year, mttr: 2 days}
  pmu: {mttf: 2 years, mttr: 1 day}
