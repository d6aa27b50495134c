# A café's sales, with ±1 steps.
version: 1
data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 0.001, l2: 1e-2} # the defaults
variable: {shape: [d], intercept: true}
operators:
  D: {type: diff}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    - type: l1
      operator: D
      weight: l1
method: {algorithm: dys, preconditioner: pddy, estimator: saga, batch: 16}
stop: {tolerance: 1e-6}
