# A linear support vector machine.
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse if most entries are 0
  b: {type: vector, shape: [n]} # the classes: -1 and 1, or two words
params:
  l2: 0.01 # larger values give a wider margin
variables:
  x: [d]
  c: [] # the intercept
minimize: mean(pos(1 - b * (A @ x + c))) + l2 / 2 * sum_squares(x)
