precision: float32
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: 0.02}
  prox:
    - {type: l1, weight: 0.05}
method: {algorithm: fista}
