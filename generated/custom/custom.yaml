# Expectile regression, as an example of a term that is your own Go code. The
# functions are in functions.go.
version: 1
name: Custom
data:
  A: {type: dense, shape: [n, d]} # a row for each sample; write sparse for data that is mostly zeros
  b: {type: vector, shape: [n]}
params:
  level: 0.8 # from 0 to 1; 0.5 gives least squares, and higher levels follow the larger targets
  l1: 0.01
variable: {shape: [d]}
objective:
  smooth:
    - type: custom
      operator: A
      value: expectileLoss
      gradient: expectileGradient
      args: [b, level] # handed to both functions, after z = A x
      lipschitz: 1 # optional: the loss never curves more than this
      minimum: 0 # optional: nor falls below this
  prox:
    - {type: l1, weight: l1}
