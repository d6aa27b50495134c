# Logistic regression on sparse rows with an l1 penalty.
data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 1e-4}
variable: {shape: [d]}
objective:
  smooth:
    - {type: logistic, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
