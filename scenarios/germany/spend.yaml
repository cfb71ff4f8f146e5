# What does each sum buy, if every bus should stay seen through any one failure?
# A sum covers the purchases and ten years of their leases, discounted. It takes some minutes.
name: What each sum buys in Germany
scenario: seen.yaml
command: plan
set:
  budget: null                   # the sum is the only limit
vary:
  plan.spend: [2500000, 5000000, 10000000, 15000000, 20000000, 30000000, 40000000, 50000000]
