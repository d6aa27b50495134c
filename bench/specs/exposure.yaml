# Poisson regression with an exposure, with an l1 penalty.
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
  minus_log_exposure: {type: vector, shape: [n]}
params: {l1: 0.01}
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: poisson, offset: minus_log_exposure, operator: A, target: b}
  prox:
    - {type: l1, weight: l1}
