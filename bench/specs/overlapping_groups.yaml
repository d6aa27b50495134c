# Ridge logistic regression with groups of ten that share two columns with the next.
data:
  A: {type: sparse, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l2: 1.2e-4, groups: 1e-4}
variable: {shape: [d]}
objective:
  smooth:
    - {type: logistic, operator: A, target: b}
    - {type: squared_l2, weight: l2}
  prox:
    - {type: group_l2, groups: {size: 10, overlap: 2}, weight: groups}
