data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth: [{type: least_squares, operator: A, target: b}]
  prox: [{type: box, lower: 2, upper: 1}]
