# Regression of the upper quartile with an l1 penalty.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 0.01}
variable: {shape: [d], intercept: true}
objective:
  prox:
    - {type: pinball, operator: A, target: b, quantile: 0.75}
    - {type: l1, weight: l1}
