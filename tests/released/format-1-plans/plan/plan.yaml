# A plan: `gridsim run plan.yaml` buys the same things. You may edit it.
# Each step installs a PMU, or buys the links that keep the buses under `observe` seen.
# What the listed links can't meet is planned online.
format: 1
extends: "../scenario.yaml"
name: Nine buses
seed: 3
planner: {policy: plan, carrier_aware: true}
plan:
  access_links:
    "1": ["1"]
    "2": ["2"]
    "4": ["4"]
    "5": ["5"]
    "6": ["6"]
    control: ["1", "8"]
  steps:
  - {at: "2027-01-01", deploy: "2"}
  - {at: "2027-01-01", deploy: "5"}
  - {at: "2028-01-01", deploy: "1"}
  - {at: "2028-01-01", deploy: "1", observe: {"1": 1, "2": 1}}
  - {at: "2028-01-01", deploy: "4", observe: {"3": 1, "4": 1, "9": 1}}
  - {at: "2028-01-01", deploy: "6", observe: {"5": 1, "6": 1, "7": 1, "8": 1}}
