data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d]}
objective:
  smooth:
    - {type: least_squares, operator: A, target: b}
  prox:
    - {type: l1, operator: [{type: diff}, {type: dct}], weight: 0.1}
    - {type: l1_ball, radius: 4}
method: {algorithm: dys, scaling: auto}
