scenario: plan/plan.yaml
replications: 3
vary:
  budget.amount: [150000, 100000]
