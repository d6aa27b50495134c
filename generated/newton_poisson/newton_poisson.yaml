# Poisson regression of counts by Newton's method, which needs no scaling of the
# columns and no bound on the curvature.
version: 1
name: Poisson
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]}   # the counts
params:
  l2: 0.001
# For counts over unequal times, give solve the flag --exposure COLUMN. In Go, declare a vector that holds
# -log(exposure), and name it as the loss's offset: that is subtracted, where R's offset is added.
variable: {shape: [d], intercept: true} # the expected count is exp(A x + intercept)
objective:
  smooth:
    - {type: poisson, operator: A, target: b}
    - {type: squared_l2, weight: l2}
method: {algorithm: newton}
