# A long-only portfolio that trades expected return against variance, with a cap
# on each holding.
version: 1
name: Portfolio
data:
  covariance: {type: dense, shape: [n, n]} # of the assets' returns
  mean: {type: vector, shape: [n]} # their expected returns
params:
  risk: 10 # the aversion to variance
  cap: 0.2 # the largest share of one asset; at least 1 / n
variable: {shape: [n]}
objective:
  smooth:
    - {type: quadratic, matrix: covariance, weight: risk}
    - {type: linear, coefficients: mean, operator: {type: scale, factor: -1}} # a return is a gain
  prox:
    - {type: simplex} # shares are at least 0, and sum to 1
    - {type: box, upper: cap}
