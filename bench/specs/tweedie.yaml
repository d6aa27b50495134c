# Tweedie regression, with an l1 penalty.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params: {l1: 0.01}
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: tweedie, power: 1.5, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
