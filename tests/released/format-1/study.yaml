scenario: scenario.yaml
replications: 2
vary:
  budget.amount: [20, 8]
