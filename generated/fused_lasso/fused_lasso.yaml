# Regression whose neighbouring coefficients are drawn to the same value, by
# stochastic primal-dual splitting.
version: 1
name: FusedLasso
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; the columns have an order
  b: {type: vector, shape: [n]}
params:
  l1: 0.001 # larger values give fewer jumps
  l2: 0.001
variable: {shape: [d]}
operators:
  D: {type: diff}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    - {type: l1, operator: D, weight: l1}
method: {algorithm: dys, preconditioner: pddy, estimator: saga, batch: 16}
