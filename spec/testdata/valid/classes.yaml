data:
  A: &rows {type: dense, shape: [n, d]}
  B: {<<: *rows, type: sparse}
  b: {type: vector, shape: [n]}
  W: {type: dense, shape: [n, 10]}
params:
variable: {shape: [d, 10], intercept: yes}
objective:
  smooth:
    - &fit {type: multinomial, operator: A, target: b, weights: b}
    - {<<: [{weight: 2}, *fit], operator: B}
    - {type: least_squares, operator: A, target: W, weights: b}
    - {type: least_squares, operator: A, target: W, weights: W}
  prox:
method: condat_vu
