# The rising sequence that is nearest to y, in weighted least squares.
data:
  y: {type: vector, shape: [n]}
  w: {type: vector, shape: [n]}
variable: {shape: [n]}
objective:
  smooth:
    - {type: least_squares, target: y, weights: w, reduce: sum}
  prox:
    - {type: monotone}
