# Ridge regression from averaged stochastic gradients, which suit a rough answer.
version: 1
name: SgdRidge
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]}
params:
  l2: 0.01
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: l2}
method: {algorithm: dys, estimator: sgd, sampling: shuffle}
stop: {tolerance: 1e-4}
