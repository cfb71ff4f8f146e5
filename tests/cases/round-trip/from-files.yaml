horizon: 1 year
defaults: {gateway_cost: 1}
grid: {file: grid, coordinates: {file: places.csv}, min_kv: 100, max_kv: 500, merge_substations: true}
carrier: {file: cables.geojson, snap_m: 300, join_within_m: 200}
control_centers: [{id: hq, lon: 8.5, lat: 50.4}]
offer_rule: {nearest: 2, cost: 1}
shared_risks: [{id: flood, area: {file: flood.csv}}]
rollout: {schedule: [{at: 1 day, deploy: 1}]}
