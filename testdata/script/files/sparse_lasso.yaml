# A lasso on sparse data, with an intercept.
data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 3} # the penalty
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
