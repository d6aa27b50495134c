variable: {shape: [2, 3]}
objective:
  prox:
    - {type: lp_norm, p: 0.5}
    - {type: power_cone, exponent: 1}
    - {type: sorted_l1, each_at_most: 1}
    - {type: max, groups: {axis: 1}, each_at_most: {operator: {type: sum, axis: 0}}}
