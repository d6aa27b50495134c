# Least squares under equations L x = v that are known only through W = L'L and c = L'v.
version: 1
name: PrilicosgdGram
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]}
  W: {type: dense, shape: [d, d]} # symmetric and positive semidefinite
  c: {type: vector, shape: [d]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: equal, operator: W, value: c}
method: {algorithm: prilicosgd, gram: true}
