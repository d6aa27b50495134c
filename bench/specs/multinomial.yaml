# Logistic regression for ten classes, with a ridge.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l2: 1e-3}
variable: {shape: [d, 10], intercept: true}
objective:
  smooth:
    - {type: multinomial, operator: A, target: b}
    - {type: squared_l2, weight: l2}
