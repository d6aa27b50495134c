# Regression of the upper quartile, with no penalty.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
variable: {shape: [d], intercept: true}
objective:
  prox:
    - {type: pinball, operator: A, target: b, quantile: 0.75}
