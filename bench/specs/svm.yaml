# A linear support vector machine.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l2: 1e-3}
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: squared_l2, weight: l2}
  prox:
    - {type: hinge, operator: A, target: b}
