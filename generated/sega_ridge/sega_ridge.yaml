# Ridge regression from a few partial derivatives a step.
version: 1
name: SegaRidge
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
method: {algorithm: dys, estimator: sega, batch: 2}
