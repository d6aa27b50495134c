# The lasso, by accelerated proximal gradient steps with restarts.
version: 1
name: FistaLasso
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]}
params:
  l1: 0.01 # larger values give more zeros
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
method: {algorithm: fista} # add step: adaptive to search for longer steps
