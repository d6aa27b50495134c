# A linear support vector machine on sparse rows, without an intercept.
data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l2: 1e-4}
variable: {shape: [d]}
objective:
  smooth:
    - {type: squared_l2, weight: l2}
  prox:
    - {type: hinge, operator: A, target: b}
