# Total variation on a signal.
data:
  y: {type: vector, shape: [n]}
params: {tv: 1}
variable: {shape: [n]}
objective:
  smooth:
    - {type: least_squares, target: y, reduce: sum}
  prox:
    - {type: l1, operator: {type: diff}, weight: tv}
