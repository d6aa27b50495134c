data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: group_l2, groups: {size: 3, overlap: 1}, weight: 0.1}
    - {type: l1, weight: 0.05}
method: {algorithm: admm}
