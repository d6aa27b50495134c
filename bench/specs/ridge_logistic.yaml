# The summed logistic loss with a weak ridge.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l2: 1e-2}
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: logistic, operator: A, target: b, reduce: sum}
    - {type: squared_l2, weight: l2}
