# An elastic net on data with a few very large directions, such as unscaled
# columns. A low-rank Hessian takes those out of the condition number.
version: 1
name: CurvatureElasticNet
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; it needs no scaling
  b: {type: vector, shape: [n]}
params:
  l1: 0.001 # larger values give more zeros
  l2: 0.001
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    - {type: l1, weight: l1}
method: {algorithm: curvature} # add rank: r to fix the rank, which otherwise follows from the spectrum
