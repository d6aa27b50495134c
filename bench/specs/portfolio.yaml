# A fully invested, long-only portfolio with a cap on each position.
data:
  covariance: {type: dense, shape: [n, n]}
  cost: {type: vector, shape: [n]}
params: {risk: 5, cap: 0.1}
variable: {shape: [n]}
objective:
  smooth:
    - {type: quadratic, matrix: covariance, weight: risk}
    - {type: linear, coefficients: cost}
  prox:
    - {type: simplex}
    - {type: box, upper: cap}
