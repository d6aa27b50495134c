data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: huber, delta: 0.3, operator: A, target: b}
  prox:
    - {type: l1, weight: 0.05}
