# Nonnegative least squares that switches pairs of coefficients off together.
# ADMM multiplies A'A once; after that, an iteration does not read the data.
version: 1
name: AdmmGroups
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params:
  groups: 1 # larger values switch more pairs off
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b, reduce: sum}
  prox:
    - {type: group_l2, groups: {size: 2}, weight: groups}
    - {type: nonnegative}
method: {algorithm: admm}
