# A linear support vector machine on sparse rows, with the squared hinge.
data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l2: 1e-4}
variable: {shape: [d]}
objective:
  smooth:
    - {type: squared_l2, weight: l2}
    - {type: squared_hinge, operator: A, target: b}
