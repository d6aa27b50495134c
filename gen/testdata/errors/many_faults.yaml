data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_square, operator: A, target: b}
    - {type: l1, weight: -1}
  prox:
    - {type: equal, operator: A, valeu: b}
    - {type: group_l2, operator: {type: dif}, groups: {size: 2}}
