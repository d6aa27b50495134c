# Least squares whose coefficients meet linear equations, without projections.
version: 1
name: LicosgdBudget
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]}
  C: {type: dense, shape: [m, d]} # C x = v
  v: {type: vector, shape: [m]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: equal, operator: C, value: v}
method: {algorithm: licosgd, estimator: saga}
