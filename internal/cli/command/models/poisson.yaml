# Regression of counts, whose mean is the exponential of a linear score.
name: PoissonFit
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse if most entries are 0
  b: {type: vector, shape: [n]} # the counts
params:
  l1: 0.001 # larger values give fewer coefficients
variables:
  x: [d]
  c: [] # the intercept
let:
  score: A @ x + c
minimize: mean(exp(score) - b * score) + l1 * norm(x, 1)
