# Logistic regression for two classes, with an elastic net penalty and an
# intercept.
version: 1
name: Logistic
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse for data that is mostly zeros
  b: {type: vector, shape: [n]} # any two values; the larger is the positive class
params:
  l1: 0.001 # larger values give fewer nonzeros
  l2: 0.001 # larger values give smaller coefficients, shared among correlated features
variable: {shape: [d], intercept: true} # the intercept is not penalised
objective:
  smooth:
    - {type: logistic, operator: A, target: b} # the mean over the samples
    - {type: squared_l2, weight: l2}
  prox:
    - {type: l1, weight: l1}
