data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: l1, weight: 0.05}
    - {type: l1, operator: {type: diff}, weight: 0.1}
method: {algorithm: dys, preconditioner: pddy, estimator: saga, batch: 4}
