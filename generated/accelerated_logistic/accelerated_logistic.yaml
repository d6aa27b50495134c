# Ridge logistic regression by L-BFGS steps under safeguards. Where a step is
# rejected, an epoch of loopless SVRG takes its place.
version: 1
name: AcceleratedLogistic
data:
  A: {type: dense, shape: [n, d]} # a row for each sample
  b: {type: vector, shape: [n]}   # any two labels
params:
  l2: 0.0001 # the weaker the ridge, the more the acceleration pays
variable: {shape: [d], intercept: true}
objective:
  smooth:
    - {type: logistic, operator: A, target: b}
    - {type: squared_l2, weight: l2}
method:
  algorithm: dys
  preconditioner: none
  estimator: lsvrg
  acceleration: lbfgs # or anderson, which also takes penalties behind an operator
  memory: 20          # past steps to keep
