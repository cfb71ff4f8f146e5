horizon: 1 year
defaults: {gateway_cost: 1}
carrier: {file: carrier.gml}
sites: [{id: a, lon: 19, lat: 52}]
control_centers: [{id: hq, lon: 21, lat: 52}]
offer_rule: {nearest: 2, cost: 1}
rollout: {schedule: [{at: 1 day, deploy: a}]}
