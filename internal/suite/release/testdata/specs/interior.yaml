data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d], intercept: true}
objective:
  prox:
    - {type: pinball, quantile: 0.3, operator: A, target: b}
    - {type: l2, weight: 0.1}
method: {algorithm: interior_point}
