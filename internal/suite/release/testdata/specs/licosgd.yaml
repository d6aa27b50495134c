data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: equal, operator: {type: sum, axis: 0}, value: 1}
method: {algorithm: licosgd}
