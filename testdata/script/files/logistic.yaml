# Sparse logistic regression with an intercept.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 0.05} # the penalty
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: logistic, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
