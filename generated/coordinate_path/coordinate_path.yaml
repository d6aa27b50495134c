# The elastic net by coordinate descent, for a path of penalties: change l1 and
# solve again, and each solve starts from the last.
version: 1
name: ElasticNet
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; columns need no scaling
  b: {type: vector, shape: [n]}
params:
  l1: 0.01  # more of it leaves fewer nonzeros
  l2: 0.001 # shares the weight among correlated columns
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    - {type: l1, weight: l1}
method: {algorithm: coordinate}
