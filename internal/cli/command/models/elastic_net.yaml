# Linear regression with a mix of the lasso's and ridge's penalties.
name: ElasticNetFit
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse if most entries are 0
  b: {type: vector, shape: [n]} # the targets
params:
  strength: 0.01 # larger values give fewer and smaller coefficients
  mix: 0.5 # from 0 for ridge to 1 for the lasso
variables:
  x: [d]
  c: [] # the intercept
minimize:
  - sum_squares(A @ x + c - b) / (2 * n)
  - strength * (mix * norm(x, 1) + (1 - mix) / 2 * sum_squares(x))
