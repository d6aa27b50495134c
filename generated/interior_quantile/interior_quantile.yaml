# Quantile regression with a lasso penalty. Nothing in it is smooth, so first-order
# methods crawl; the interior-point method takes 10 to 20 steps however the
# columns are scaled.
version: 1
name: InteriorQuantile
data:
  A: {type: dense, shape: [n, d]}
  b: {type: vector, shape: [n]}
params:
  quantile: 0.5 # the share of the targets that are to lie below the fit
  l1: 0.01
variable: {shape: [d], intercept: true}
objective:
  prox:
    - {type: pinball, operator: A, target: b, quantile: quantile}
    - {type: l1, weight: l1}
method: {algorithm: interior_point}
