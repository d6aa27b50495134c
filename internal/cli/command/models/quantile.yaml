# Regression of a quantile of the targets, such as their median.
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse if most entries are 0
  b: {type: vector, shape: [n]} # the targets
params:
  level: 0.5 # the share of the targets that lies below the fit
  l1: 0 # larger values give fewer coefficients
variables:
  x: [d]
  c: [] # the intercept
let:
  miss: b - (A @ x + c)
minimize: mean(maximum(level * miss, (level - 1) * miss)) + l1 * norm(x, 1)
