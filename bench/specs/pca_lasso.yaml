# The lasso, plus the norm of each block of 20 rows of L x.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  L: {type: dense, shape: [m, d]}
params: {l1: 1e-3, blocks: 2e-3}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
    - {type: group_l2, operator: L, groups: {size: 20}, weight: blocks}
