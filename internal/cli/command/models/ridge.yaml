# Linear regression with a penalty on the squares of the coefficients.
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse if most entries are 0
  b: {type: vector, shape: [n]} # the targets
params:
  l2: 0.01 # larger values give smaller coefficients
variables:
  x: [d]
  c: [] # the intercept
minimize: sum_squares(A @ x + c - b) / (2 * n) + l2 / 2 * sum_squares(x)
