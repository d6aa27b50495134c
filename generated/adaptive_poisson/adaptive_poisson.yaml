# Poisson regression whose neighbouring coefficients are drawn together. The loss has
# no Lipschitz constant, so the step is found by backtracking.
version: 1
name: AdaptivePoisson
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]} # counts
params:
  l1: 0.01 # larger values give fewer jumps
variable: {shape: [d]}
objective:
  smooth:
    - {type: poisson, operator: A, target: b}
  prox:
    - {type: l1, operator: {type: diff}, weight: l1}
method: {algorithm: dys, preconditioner: pddy, step: adaptive}
