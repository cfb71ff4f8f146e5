# What do 24 hours of blackout add to the cost? Every PMU must still be heard, in time, at their end.
#
#   gridsim plan fiber.yaml --out fair
#   gridsim plan fiber/blackout.yaml --out dark
#   gridsim compare fair dark
extends: ../fiber.yaml
name: German grid on own fiber, through 24 hours of blackout
conditions:
  - id: dark
    blackout: {lasts: 24 hours}    # sourced: backup power in EU Regulation 2017/2196, article 42
    redundancy: 0                  # assumed: nothing else fails meanwhile
defaults:
  site_battery: 8 hours            # assumed: for a substation's PMU and node
  node_battery: 4 hours            # sourced: large cell sites lasted 4 to 6 hours in Iberia in 2025 (Ookla, second-hand)
batteries_for_sale:                # for substations only: the mobile networks' masts are not ours
  lasts: 72 hours                  # assumed
  site_cost: 15000                 # assumed: we know of no source
plan: {gap: 1%}                    # closing the last percent takes several times as long
