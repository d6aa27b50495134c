# Ridge regression whose neighbouring coefficients tend to be equal.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 1e-3, l2: 1e-3}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    - {type: l1, operator: {type: diff}, weight: l1}
