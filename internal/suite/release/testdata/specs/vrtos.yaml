data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
    - {type: squared_l2, weight: 0.02}
  prox:
    - {type: group_l2, groups: {size: 3, overlap: 1}, weight: 0.1}
method: {algorithm: vrtos, estimator: saga}
