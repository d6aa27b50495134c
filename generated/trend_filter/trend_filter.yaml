# A piecewise linear trend through an evenly spaced series, with its kinks found
# from the data.
version: 1
name: TrendFilter
data:
  y: {type: vector, shape: [n]}
params:
  kinks: 50 # larger values give fewer kinks
variable: {shape: [n]}
objective:
  smooth:
    - {type: least_squares, target: y, reduce: sum}
  prox:
    # Order 1 gives steps, and order 3 pieces of parabolas.
    - {type: l1, operator: {type: diff, order: 2}, weight: kinks}
