data: {A: {type: dense, shape: [n, 4]}, b: {type: vector, shape: [n]}}
variable: {shape: [4]}
objective:
  smooth:
    - {type: squared_l2, at_most: 1}
  prox:
    - {type: l1, at_most: 1, each_at_most: 2}
    - {type: l1, at_most: {operator: A}}
    - {type: l1, at_most: b}
    - {type: l2, each_at_most: 1}
    - {type: l1, each_at_most: {operator: {type: diff}}}
    - {type: max, groups: {size: 3, overlap: 1}}
    - {type: max, groups: {axis: [0, 0]}}
    - {type: power, exponent: 0}
    - {type: exponential_cone}
    - {type: log_det}
