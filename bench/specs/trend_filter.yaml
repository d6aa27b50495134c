# The piecewise linear trend of a series.
data:
  y: {type: vector, shape: [n]}
params: {kinks: 30}
variable: {shape: [n]}
objective:
  smooth:
    - {type: least_squares, target: y, reduce: sum}
  prox:
    - {type: l1, operator: {type: diff, order: 2}, weight: kinks}
