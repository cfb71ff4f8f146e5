horizon: 1 year
defaults: {gateway_cost: 1, site_battery: 8 hours, node_battery: 4 hours, channels: 1, device_cost: 2}
grid:
  buses: [{id: a, lon: 8, lat: 50}, {id: b, lon: 9, lat: 50}, {id: c, lon: 9, lat: 51}, {id: d, lon: 8, lat: 51, battery: 2 days}]
  branches: [{from: a, to: b}, {from: a, to: b}, {from: b, to: c}, {id: cd, from: c, to: d}, {from: d, to: a}]
carrier:
  grid: true
  nodes: [{id: M, lon: 8.5, lat: 50.5, battery: 100 minutes}, {id: N}, {id: O, lon: 7, lat: 50}]
  links: [{from: M, to: a}, {from: M, to: c}, {from: N, to: b}, {from: O, to: N}]
sites: [{id: a, battery: unlimited}, {id: b, battery: 1 day}, {id: c}]
measurements: [{site: a, branch: "a-b#2"}, {site: a, branch: d-a}, {site: b}]
control_centers: [{id: hq, lon: 8.5, lat: 50.4, battery: 3 days}, {id: backup, lon: 7, lat: 50.1}]
offers: [{site: hq, node: M, cost: 1}, {site: backup, node: N, cost: 1}, {site: backup, node: O, cost: 1}]
shared_risks: [{id: duct, components: [{kind: carrier_link, id: M-a}, {kind: carrier_link, id: a-b}]}]
batteries_for_sale: {lasts: 72 hours, site_cost: 15, node_cost: 40}
built: {site_batteries: [d], node_batteries: [O]}
on_order: {site_batteries: [b]}
continues: {after: 10 days, orders: [{kind: site_battery, id: b, lead_time: 2 days}]}
work: {lead_time: {site_battery: 1 week}, install_time: {node_battery: 1 day}}
observability: {redundancy: 1}
verification: {each_center: true}
conditions:
  - {file: works.csv}
  - {id: dark, blackout: {lasts: 24 hours}, redundancy: 0}
  - {id: west, down: [{kind: substation, id: d}], blackout: {lasts: 10 hours, area: {file: regions.csv}}}
failures:
  outages: [{at: 3 days, duration: 1 day, components: [{kind: power_line, id: cd}, {kind: substation, id: b}]}]
  blackouts:
    - {id: spring, at: 100 days, lasts: 8 hours, circle: {lon: 9, lat: 50, radius_km: 20}}
    - {per_year: 2, lasts: 5 hours, area: {file: regions.csv}}
planner: {policy: plan}
plan:
  site_batteries: [c]
  node_batteries: [M]
  steps: [{at: 60 days, deploy: c, buy: [{kind: site_battery, id: c}]}]
